import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { app } from './project.js'

const { cli, folder } = app(t, {
  'options.js': `
    import { Authorize, Get } from 'fastify-endpoints'
    class Old { handle() {} }
    class New { handle() {} }
    Get('/v1/old')(Old)
    Get('/v2/new')(New)
    Authorize({ schemes: ['key', 'bearer'], scopes: ['a', 'b'], roles: ['admin'] })(Old)
    Authorize({ anyOf: [{ roles: ['staff'] }, { scopes: ['c'] }] })(Old)
    const authenticate = () => undefined
    export default {
      endpoints: [Old, New],
      auth: {
        authenticate,
        authenticators: { bearer: authenticate, key: () => undefined },
        securitySchemes: { bearer: { type: 'http', scheme: 'bearer' }, key: { type: 'apiKey', in: 'header', name: 'key' } },
      },
      documents: { v1: { include: ({ path }) => path.startsWith('/v1'), info: { version: '1' } } },
    }`,
})

t.test('--document narrows each command to one of the documents', async (t) => {
  const [routes, openapi] = await Promise.all([
    cli('routes', 'options.js', '--document', 'v1'),
    cli('openapi', 'options.js', '--document', 'v1'),
    cli('client', 'options.js', '--document', 'v1', '--out', 'api.ts'),
  ])
  t.strictSame(routes.stdout.split('\n').slice(1), [
    'GET   /v1/old  Old   scheme:key|bearer + scope:a + scope:b + role:staff + role:admin or scheme:key|bearer + scope:c + scope:a + scope:b + role:admin',
    '',
  ])
  const { info, paths } = JSON.parse(openapi.stdout)
  t.strictSame([info.version, Object.keys(paths)], ['1', ['/v1/old']])
  t.strictSame(
    new Set(readFileSync(join(folder, 'api.ts'), 'utf8').match(/\/v\d\/\w+/g)),
    new Set(['/v1/old']),
  )
})

t.test('an unknown document fails, and the known ones are named', async (t) => {
  t.match(await cli('openapi', 'options.js', '--document', 'v2'), {
    code: 1,
    stdout: /^$/,
    stderr: /no document called 'v2'. Use one of v1\./,
  })
})
