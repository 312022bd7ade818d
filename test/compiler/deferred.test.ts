import { Post, type CompiledClass } from 'fastify-endpoints'
import * as derive from 'fastify-endpoints/generated'
import t from 'tap'
import { z } from 'zod'
import { buildApp } from '../support/app.js'
import { Project } from './project.js'

t.test("an endpoint's schemas are made when it is first called", async (t) => {
  const made: string[] = []
  const deferred = (name: string) => derive.object(() => (made.push(name), { id: z.int() }))
  const endpoints = ['a', 'b'].map((name): CompiledClass => {
    @Post(`/${name}`, { name })
    class Echo {
      handle(body: object) {
        return { ...body, secret: 1 }
      }
    }
    const returned = derive.withMeta(deferred(`${name} out`), { id: name }).nullable()
    const handle = {
      parameters: [{ name: 'body', kind: 'data', schema: deferred(`${name} in`).describe('A body') }],
      returns: [{ body: 'json', schema: returned }],
      hasReturnType: true,
    } as const
    return { compiled: 1, type: Echo, name, enforceable: true, handlers: { handle } }
  })
  const app = await buildApp(t, { endpoints, enforceReturnTypes: true, openapi: {} })
  t.strictSame(made, [])
  t.strictSame((await app.inject({ method: 'POST', url: '/a', body: { id: 1 } })).json(), { id: 1 })
  t.strictSame(made, ['a in', 'a out'])
})

t.test('what only start-up can check is not put off', async (t) => {
  const project = new Project(t, {
    'features/a.ts': `
      import { FromHeader, Get, Post } from 'fastify-endpoints'
      import { z } from 'zod'
      export const Tags = z.set(z.string())
      interface Plain { id: number; inner: { text: string } }
      interface Tree { children: Tree[]; plain: Plain; leaf: { tags: z.infer<typeof Tags> } }
      export class A {
        @Post('/own') own(body: Tree) {}
        @Get('/flat') flat(@FromHeader() headers: Plain) {}
      }`,
  })
  const expected = [
    { code: 'ME024', message: /A.own.* at 'leaf.tags' z.set/ },
    { code: 'ME024', message: /A.flat.* at 'inner' an object/ },
  ]
  t.match(await project.mistakes(t), expected)
  await project.generate()
  t.match(
    project.read('features/endpoints.generated.ts'),
    /PlainSchema = derive.withMeta\(\s*derive.object\(\(\) =>/,
  )
  t.match(
    await project.mistakes(
      t,
      await project.import('features/endpoints.generated.ts').then(({ endpoints }) => ({ endpoints })),
    ),
    expected,
  )
})
