// How a start from source finds the app's classes and imports its schemas.
import { existsSync } from 'node:fs'
import t from 'tap'
import { Project } from './project.js'

t.test('namesakes are told apart, and schemas come from any kind of module', async (t) => {
  const project = new Project(t, {
    'node_modules/old/package.json': '{ "name": "old" }',
    'node_modules/old/index.d.ts': "import type { z } from 'zod'\nexport declare const Old: z.ZodEmail",
    'node_modules/old/index.js':
      "module.exports = (() => ({ __esModule: true, Old: require('zod').email() }))()",
    'late.ts': "import { z } from 'zod'\nexport const Late = await Promise.resolve(z.email())",
    // A manifest that cannot be read, as one that is deleted during the start.
    'types/package.json/empty': '',
    'types/size.ts': 'export type Size = number',
    'app.ts': `
      import { Get } from 'fastify-endpoints'
      import type { Old } from 'old'
      import type { z } from 'zod'
      import type { Late } from './late.js'
      import type { Size } from './types/size.js'
      export function other() {
        @Get('/twin') class Twin { handle(value: string) { return [value] } }
        return Twin
      }
      export function byPath() {
        @Get('/text') class Echo { handle(value: string) { return [value] } }
        return Echo
      }
      export function endpoints() {
        @Get('/size') class Echo { label = ''; handle(value: Size) { return [value] } }
        @Get('/twin') class Twin { handle(value: boolean) { return [value] } }
        @Get('/mail') class Mail { handle(a: z.infer<typeof Old>, b: z.infer<typeof Late>) { return [a, b] } }
        return [Echo, Twin, Mail]
      }`,
  })
  const { endpoints, byPath } = await project.import('app.ts')
  const app = await project.start(t, { endpoints: [...endpoints(), byPath()] })
  const get = async (url: string) => (await app.inject(url)).json()
  t.strictSame([await get('/text?value=1'), await get('/size?value=1')], [['1'], [1]], 'by their paths')
  t.strictSame(await get('/twin?value=true'), [true], 'by the classes beside them')
  t.strictSame(await get('/mail?a=a@b.co&b=b@b.co'), ['a@b.co', 'b@b.co'])
  for (const query of ['a=a&b=b@b.co', 'a=a@b.co&b=b']) t.equal((await get(`/mail?${query}`)).status, 400)
  t.notOk(existsSync(project.path('node_modules/.cache')), 'nothing is cached when a file cannot be read')
})

t.test("an error in the app's own schema stops start-up as it is", async (t) => {
  const project = new Project(t, {
    'features/a.ts': `
      import { Post } from 'fastify-endpoints'
      import { z } from 'zod'
      export const Body = z.object({ get a(): z.ZodString { throw new RangeError('too early') } })
      @Post() export class A { handle(body: z.infer<typeof Body>['a'][]) {} }`,
  })
  await t.rejects(project.start(t), RangeError)
})
