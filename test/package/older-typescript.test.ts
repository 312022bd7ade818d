import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { repository } from '../support/folders.js'
import { current, installed, pack, settings } from './installed.js'
import { readmeExample, servesReadmeExample } from './readme-example.js'

const { peerDependencies } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
const lowestPeers = ['fastify', 'zod'].map((name) => `${name}@${peerDependencies[name].replace('^', '')}`)
const root = await installed(t, await pack(t), ...lowestPeers, ...current('tsx', '@types/node'))

// By its path, since TypeScript 7 beside it has a `tsc` command too.
const TSC = 'node ../node_modules/typescript/bin/tsc'

const decorated = {
  // Enforcing return types needs the compiler, which these apps do without.
  'server.ts': readmeExample['server.ts']!.replace('enforceReturnTypes: true', ''),
  'features/double.ts': `
    import { FromQuery, FromRoute, Get, Produces, Service } from 'fastify-endpoints'
    import { z } from 'zod'
    export type { LogStore } from 'fastify-endpoints/system'

    @Service()
    export class Factor { value = 2 }

    @Get('/double/{n}')
    @Produces(200, z.object({ n: z.int() }))
    export class Double {
      constructor(private readonly factor: Factor) {}
      handle(@FromRoute('n') n: number, @FromQuery('plus', z.int()) plus: number) {
        return { n: n * this.factor.value + plus, secret: true }
      }
    }`,
}

for (const version of ['5.9', '6', '7.0']) {
  t.test(`with TypeScript ${version} and the lowest Fastify and zod`, async (t) => {
    await root.run('npm uninstall @typescript/native')
    await root.install(`typescript@${version}`)
    const example = root.project(`example-${version}`, { ...settings(), ...readmeExample })
    t.match(await example.run(`${TSC} --version`), `Version ${version}.`)

    t.test('decorated endpoints compile and run', async (t) => {
      const files = { ...settings({ emitDecoratorMetadata: true }), ...decorated }
      const app = root.project(`decorated-${version}`, files)
      await app.run(TSC)
      const url = await app.serve(t, 'node dist/server.js')
      t.strictSame(await (await fetch(`${url}/double/20?plus=2`)).json(), { n: 42 })
    })

    // TypeScript 7 has dropped that way of resolving.
    if (version !== '7.0')
      t.test('its types resolve where `module` is `commonjs`, which ignores `exports`', async (t) => {
        const legacy = { module: 'commonjs', moduleResolution: 'node10', esModuleInterop: true }
        const options = { ...legacy, ignoreDeprecations: `${parseInt(version)}.0`, skipLibCheck: true }
        const files = { ...settings(options, 'commonjs'), 'double.ts': decorated['features/double.ts'] }
        const app = root.project(`legacy-${version}`, files)
        t.match(await app.attempt(`${TSC} && node dist/double.js`), { code: 0, output: /^$/ })
      })

    t.test('undecorated parameters ask for 7 beside it, and work with that', async (t) => {
      t.match(await example.attempt('tsx server.ts'), { code: 1, output: /ME036.*@typescript\/native/ })
      await root.install('@typescript/native@npm:typescript@7')
      await servesReadmeExample(t, await example.serve(t, 'tsx server.ts'))
      await example.run(`fastify-endpoints generate && ${TSC}`)
      await servesReadmeExample(t, await example.serve(t, 'node dist/server.js'))
    })
  })
}
