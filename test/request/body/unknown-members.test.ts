import { Ajv2020 } from 'ajv/dist/2020.js'
import {
  EndpointGroup,
  EndpointModule,
  FromBody,
  FromForm,
  Post,
  Produces,
  type GroupOptions,
} from 'fastify-endpoints'
import { nonPrimitive, overlappingUnion, templateLiteral, withSignature } from 'fastify-endpoints/generated'
import t from 'tap'
import * as z from 'zod'
import { endpointWith } from '../../schemas/probe.js'
import { buildApp, listen, mistakesOf, type LogLine } from '../../support/app.js'

const group: GroupOptions = { unknownMembers: 'refuse' }
const one = z.literal(1)
const A = z.object({ a: one })
const B = z.object({ b: one })
const Tree: z.ZodType = z.object({ kids: z.array(z.lazy(() => Tree)).optional() })
const renamed = A.transform(({ a }) => ({ renamed: a, added: 1 }))

/** A body, and the paths of its failures. The document gives the same verdict, unless it cannot say as much. */
type Sample = [body: unknown, failures: string[], document?: 'allows it']

const cases: Record<string, [schema: z.ZodType, ...samples: Sample[]]> = {
  'at any depth': [
    z.object({ a: A.nullable(), list: z.array(A).default([]), pair: z.tuple([A, B]).optional() }),
    [{ a: null }, []],
    [
      {
        a: { a: 1, x: 1 },
        list: [{ a: 1 }, { a: 1, y: null }],
        pair: [{ a: 1 }, { a: 1, b: 1 }],
        z: { deep: 1 },
      },
      ['a.x', 'list.1.y', 'pair.1.a', 'z'],
    ],
  ],
  'beside other failures': [
    z.object({ name: z.string(), at: z.date().optional() }),
    [{ nmae: '', at: {} }, ['name', 'at', 'nmae']],
  ],
  'a name that every object inherits': [A, [{ a: 1, toString: 1 }, ['toString']]],
  'a strict object': [z.strictObject({ a: A }), [{ a: { a: 1, x: 1 }, y: 1 }, ['y', 'a.x']]],
  recursion: [Tree, [{ kids: [{ kids: [] }] }, []], [{ kids: [{ kids: [{ x: 1 }] }] }, ['kids.0.kids.0.x']]],
  'what is kept whole': [
    z.object({ any: z.unknown(), object: nonPrimitive(), loose: z.looseObject({ a: A }) }),
    [{ any: { x: 1 }, object: [{ x: 1 }], loose: { a: { a: 1 }, x: { y: 1 } } }, []],
    [{ any: 1, object: {}, loose: { a: { a: 1, x: 1 } } }, ['loose.a.x']],
  ],
  records: [z.record(z.string(), A), [{ any: { a: 1 } }, []], [{ any: { a: 1, x: 1 } }, ['any.x']]],
  'an index signature': [
    withSignature(A, templateLiteral(['x-', z.string()]), B),
    [{ a: 1, 'x-1': { b: 1 } }, []],
    [{ a: 1, y: 1 }, ['y']],
    [{ a: 1, 'x-1': { b: 1, y: 1 } }, ['x-1.y']],
  ],
  'a tagged union': [
    z.discriminatedUnion('kind', [A.extend({ kind: z.literal('a') }), B.extend({ kind: z.literal('b') })]),
    [{ kind: 'a', a: 1 }, []],
    [{ kind: 'a', a: 1, b: 1 }, ['b']],
  ],
  "zod's union": [z.union([A, B]), [{ b: 1 }, []], [{ a: 1, b: 1 }, ['b']]],
  'an overlapping union': [
    overlappingUnion([A, B.extend({ c: A }), z.array(A)]),
    [{ a: 1, b: 1, c: { a: 1 } }, []],
    [{ a: 1, b: 1 }, ['b']],
    [{ b: 1, c: { a: 1, x: 1 } }, ['c.x']],
    [[{ a: 1, x: 1 }], ['0.x']],
    [{ c: { a: 1 }, b: 2, a: 2 }, ['b']],
  ],
  'options that share a member': [
    overlappingUnion([z.object({ to: A }), z.object({ to: B }).nullable(), z.record(z.string(), z.int())]),
    [{ to: { a: 1, b: 1 } }, []],
    [{ x: 1 }, []],
    [{ to: { a: 1, x: 1 } }, ['to.x'], 'allows it'],
  ],
  'options that are lists': [overlappingUnion([z.array(A), z.array(B)]), [[{ a: 1, b: 1 }], []]],
  'an option that keeps anything': [overlappingUnion([A, nonPrimitive()]), [{ a: 1, x: 1 }, []]],
  'an intersection': [
    z.intersection(z.strictObject({ a: A }), z.union([B, z.object({ c: one })])),
    [{ a: { a: 1 }, b: 1 }, []],
    [{ a: { a: 1 }, b: 1, x: 1 }, ['x']],
    [{ a: { a: 1, x: 1 }, c: 1 }, ['a.x']],
    [{ a: 1, b: 1 }, ['a']],
  ],
  transforms: [
    z.object({
      list: z.array(renamed).transform((list) => list.length),
      id: A.transform(async ({ a }) => a),
    }),
    [{ list: [{ a: 1 }], id: { a: 1 } }, []],
    [{ list: [], id: 1 }, ['id']],
    [{ list: [{ a: 1, added: 1 }], id: { a: 1, x: 1 } }, ['list.0.added', 'id.x']],
  ],
  'a transform in a union': [z.union([renamed, B]), [{ a: 1 }, []], [{ a: 2, b: 1 }, ['a']]],
  'a transform behind a loose object': [
    z.looseObject({}).pipe(renamed as never),
    [{ a: 1 }, []],
    [{ a: 1, x: 1 }, ['x'], 'allows it'],
  ],
  'a preprocess': [
    z.preprocess((value) => (value as { inner?: unknown }).inner ?? value, A),
    [{ a: 1 }, []],
    [{ inner: { a: 1, x: 1 } }, ['x']],
  ],
  'an overwrite': [
    A.extend({ b: one }).overwrite(({ a }) => ({ a }) as never),
    [{ a: 1, b: 1 }, []],
    [{ a: 1, b: 1, x: 1 }, ['x']],
  ],
  'keys that are changed': [
    z.record(z.string().toLowerCase(), A),
    [{ K: { a: 1 } }, []],
    [{ K: { a: 1, x: 1 } }, ['K.x']],
  ],
  'a fallback': [A.partial().catch({}), [{ a: 1 }, []], [{ a: 1, x: 1 }, ['x']]],
}

t.test('a member that would be dropped is named, and the document says so', async (t) => {
  const endpoints = Object.values(cases).map(([schema], index) => {
    const endpoint = endpointWith(FromBody(schema as z.ZodUnknown), () => {})
    ;(EndpointGroup(`/${index}`) as ClassDecorator)(endpoint)
    return Object.defineProperty(endpoint, 'name', { value: `Case${index}` })
  })
  const { url, app } = await listen(t, { endpoints, group, openapi: {} })
  const { paths, components } = (await app.inject('/docs/json')).json()
  for (const [index, [name, [, ...samples]]] of Object.entries(cases).entries()) {
    const { schema } = paths[`/${index}/x`].post.requestBody.content['application/json']
    const isDocumented = new Ajv2020({ strict: false, validateFormats: false }).compile({
      ...schema,
      components,
    })
    for (const [body, failures, document] of samples) {
      const headers = { 'content-type': 'application/json' }
      const response = await fetch(`${url}/${index}/x`, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
      })
      const { errors = [] } =
        response.status === 204 ? {} : ((await response.json()) as { errors: { path: string }[] })
      t.strictSame(
        [response.status, errors.map(({ path }) => path), isDocumented(body)],
        [failures.length > 0 ? 400 : 204, failures, failures.length === 0 || document !== undefined],
        `${name}: ${JSON.stringify(body)}`,
      )
    }
  }
})

const User = z
  .object({ name: z.string(), tag: z.string().meta({ id: 'Tag' }).optional() })
  .meta({ id: 'User' })

class Users {
  @Post('/strict')
  @Produces(200, User)
  strict(@FromBody(User) user: z.infer<typeof User>) {
    return user
  }

  @Post('/lenient')
  @EndpointGroup({ unknownMembers: 'drop' })
  lenient(@FromBody(User) user: z.infer<typeof User>) {
    return user
  }

  @Post('/form')
  form(@FromForm(User) user: z.infer<typeof User>) {
    return user
  }
}

t.test('the innermost group decides, for JSON alone, and one type can serve both kinds', async (t) => {
  const app = await buildApp(t, { endpoints: [Users], group, openapi: {} })
  const post = async (url: string, payload: object | string, headers = {}) =>
    (await app.inject({ method: 'POST', url, payload, headers })).json()
  const user = { name: 'a', x: 1 }
  t.strictSame((await post('/strict', user)).errors, [{ in: 'body', path: 'x', message: 'Unknown field' }])
  t.strictSame(await post('/lenient', user), { name: 'a' })
  t.strictSame(await post('/form', 'name=a&x=1', { 'content-type': 'application/x-www-form-urlencoded' }), {
    name: 'a',
  })
  const many = Object.fromEntries(Array.from({ length: 500 }, (_, at) => [`x${at}`, 1]))
  t.equal((await post('/strict', many)).errors.length, 100)

  const { paths, components } = (await app.inject('/docs/json')).json()
  const bodyOf = (path: string) => paths[path].post.requestBody.content['application/json'].schema.$ref
  t.strictSame(
    [bodyOf('/strict'), bodyOf('/lenient')],
    ['#/components/schemas/UserStrict', '#/components/schemas/User'],
  )
  t.strictSame(components.schemas.UserStrict, { ...components.schemas.User, additionalProperties: false })
  t.notOk('TagStrict' in components.schemas)
})

t.test('another value stops start-up, and a module is warned that it refuses nothing', async (t) => {
  const mistakes = await mistakesOf(t, { endpoints: [Users], group: { unknownMembers: 'reject' as never } })
  t.match(mistakes[0], { message: /unknownMembers is not valid/, fix: "Give 'drop' or 'refuse'." })

  @EndpointModule()
  class Routes {
    map() {}
  }
  @EndpointModule()
  @EndpointGroup({ unknownMembers: 'drop' })
  class Excused {
    map() {}
  }
  const logs: LogLine[] = []
  await buildApp(t, { endpoints: [Routes, Excused], group }, { logs })
  t.match(
    logs.filter(({ level }) => level === 40),
    { length: 1, 0: { msg: /Routes.*unknownMembers/ } },
  )
})
