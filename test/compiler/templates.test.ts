import { Ajv } from 'ajv'
import t from 'tap'
import { Project } from './project.js'

/** A type, texts that have it, and texts that do not. The project's own run of tsc holds both lists to be right. */
const cases: [type: string, fitting: string[], others: string[]][] = [
  [
    '${number}',
    ['1', '-1.5', ' 1', '\n', '+1', '.5', '5.', '007', '1E+3', '0x1F', '0b11'],
    ['', '1n', '-0x1', '1_0', 'NaN', 'Infinity', '1e'],
  ],
  ['${bigint}', ['7', '-7', '-0', '-0x1f', '0O7'], ['', '7n', '+7', '007', '1_0', ' 7', '1e3', '1.0']],
  ['${number}px', ['1e3px'], ['px', '1e999px']],
  ['${string}${number}', ['a1', '11', '😀1'], ['', '1', 'ab1']],
  ['${number}.${number}', ['1.2.3', '1..2'], ['.1.2', '1']],
  ['${string}-${number}', ['a--1', '-1'], ['a-b-1']],
  ['a${string}a', ['aa', 'a\na'], ['a', 'ab']],
  ['x${string}${string}y', ['xay'], ['xy']],
  ['${string}${string}${string}.', ['ab.', 'abc.'], ['a.', 'abc']],
  ['${string}@${string}.${string}', ['@.', 'a@b@c.d'], ['a.b@c']],
]

const project = new Project(t, {
  'features/templates.ts': `
    import { Post } from 'fastify-endpoints'
    /** @format uuid */
    type Id = string & { readonly brand: 'Id' }
    ${cases
      .map(
        ([type, fitting, others], index) => `
          type T${index} = \`${type}\`
          export const fitting${index}: T${index}[] = ${JSON.stringify(fitting)}
          ${others.map((text, at) => `// @ts-expect-error\nexport const other${index}_${at}: T${index} = ${JSON.stringify(text)}`).join('\n')}`,
      )
      .join('\n')}
    export class Templates {
      ${cases
        .map(
          (_, index) => `
            @Post('/in/${index}') static take${index}(_body: { text: T${index} }) {}
            @Post('/out/${index}') static give${index}(body: { text: string }): { text: T${index} } { return body as never }`,
        )
        .join('\n')}
      @Post('/branded') static branded(): { text: \`\${Id}/\${number}\` } { return { text: '3fa85f64-5717-4562-b3fc-2c963f66afa6/1' as never } }
    }`,
})

t.test('a template literal is judged as tsc judges it', (t) =>
  project.bothWays(t, { enforceReturnTypes: true }, async (t, app) => {
    const { paths, components } = (await app.inject('/docs/json')).json()
    const statusesOf = async (index: number, text: string) => {
      const post = async (url: string) =>
        (await app.inject({ method: 'POST', url, payload: { text } })).statusCode
      return [await post(`/in/${index}`), await post(`/out/${index}`)]
    }
    for (const [index, [type, fitting, others]] of cases.entries()) {
      const { schema } = paths[`/out/${index}`].post.responses[200].content['application/json']
      const isDocumented = new Ajv({ strict: false }).compile({ ...schema, components })
      for (const text of fitting)
        t.strictSame(
          [await statusesOf(index, text), isDocumented({ text })],
          [[204, 200], true],
          `${type}: ${text}`,
        )
      for (const text of others) t.strictSame(await statusesOf(index, text), [400, 500], `${type}: ${text}`)
    }
    t.equal((await app.inject({ method: 'POST', url: '/branded' })).statusCode, 200)
  }),
)
