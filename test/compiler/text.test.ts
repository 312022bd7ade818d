import t from 'tap'
import { Project } from './project.js'

const texts = [
  "it's",
  'say "a"',
  '*/ throw 1 /*',
  '`${0}`',
  'a\\',
  "\\'",
  'a\nb',
  'a\u2028b',
  '😀',
  '</script>',
  'a b',
]
const keys = [...texts, '1', '', 'default', 'constructor']
const comment = 'It\'s "quoted", `${0}`, \\ and * / here.'
const literal = (text: string) => JSON.stringify(text).replace('\u2028', '\\u2028')

t.test("the app's text stays text in the generated file", (t) => {
  const project = new Project(t, {
    "features/it's a `file`.ts": `
      import { Get, Post } from 'fastify-endpoints'
      import * as zod from 'zod'
      export const derive = zod.string().min(2)
      export class z {
        /** ${comment} */
        @Post('/keys')
        ${literal("a'b */")}(body: { ${keys.map((key) => `${literal(key)}: number`).join('; ')} }) { return body }
        @Post('/values')
        values(body: { all: (${texts.map(literal).join(' | ')})[] }) { return body }
        @Get('/default')
        default(text = ${literal(texts.join(''))}) { return { text } }
      }
      @Get('/names') export class endpoints { handle(größe: zod.infer<typeof derive>) { return größe } }`,
  })
  return project.bothWays(t, {}, async (t, app) => {
    const post = (url: string, payload: object) => app.inject({ method: 'POST', url, payload })
    const object = Object.fromEntries(keys.map((key, index) => [key, index]))
    t.strictSame((await post('/keys', object)).json(), object)
    t.strictSame((await post('/values', { all: texts })).json(), { all: texts })
    t.equal((await post('/values', { all: ['its'] })).statusCode, 400)
    t.strictSame((await app.inject('/default')).json(), { text: texts.join('') })
    t.equal((await app.inject({ url: '/names', query: { größe: 'ab' } })).body, 'ab')
    t.equal((await app.inject('/docs/json')).json().paths['/keys'].post.summary, comment)
    t.notMatch(project.read('features/endpoints.generated.ts'), '\u2028')
  })
})
