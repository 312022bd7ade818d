// What lib/schemas relies on in zod that its manual does not promise. Each test names the file to mend if it fails.
import t from 'tap'
import * as z from 'zod'
import * as mini from 'zod/mini'
import { $ZodCheck, compileFn, INVALID, util } from 'zod/v4/core'
import { isKnownCheck, isKnownKind } from '../../lib/schemas/kinds.js'
import { uncompiledContext } from '../../lib/schemas/uncompiled.js'

const run = (schema: z.core.$ZodType, value: unknown, context: object = {}): any =>
  schema._zod.run({ value, issues: [] }, context)

t.test(
  'kinds.ts: every schema and check that zod can make with no argument, or with a simple one, is known',
  async (t) => {
    const argumentLists = [
      [],
      [1],
      ['a'],
      [z.string()],
      [[z.string()]],
      [{}],
      [z.string(), z.string()],
      [() => true],
    ]
    const made = Object.entries(z).flatMap(([name, make]: [string, any]) =>
      /^[a-z]/.test(name) && !/^(?:config|setErrorMap)$|Async$/.test(name)
        ? argumentLists.flatMap((args) => {
            try {
              return make(...args)?._zod?.def ?? []
            } catch {
              return []
            }
          })
        : [],
    )
    t.ok(new Set(made.map(({ type, check }) => type ?? check)).size > 50, 'the factories were found')
    // The first releases of 4.6 make `z.properties()` a schema as well as a check. We take it only as a check.
    const isKind = ({ type }: { type?: string }) => type !== undefined && type !== 'properties'
    t.strictSame(
      made.filter(
        (def) => (isKind(def) && !isKnownKind(def)) || (typeof def.check === 'string' && !isKnownCheck(def)),
      ),
      [],
    )
  },
)

t.test('parser.ts: `run` gives raw issues, and a promise only if a rule returned one', async (t) => {
  t.strictSame(run(z.string().trim(), ' a'), { value: 'a', issues: [] })
  const [issue] = run(z.object({ a: z.string() }), { a: 1 }).issues
  t.strictSame([issue.code, issue.path, issue.input, issue.message], ['invalid_type', ['a'], 1, undefined])
  t.type(
    run(
      z.string().refine(async () => true),
      'a',
    ),
    Promise,
  )
})

t.test('parser.ts: `compileFn` gives a bare function, and says whether its refusal is final', async (t) => {
  const compiled = compileFn(z.object({ id: z.int() }))
  t.strictSame([compiled({ id: 1, more: 2 }), compiled({}), compiled.definite], [{ id: 1 }, INVALID, true])
  t.equal(compileFn(z.array(z.string().refine(Boolean))).definite, false)
})

t.test('generate-scalar.ts: a compiled check refuses with a symbol', async (t) => {
  t.equal(typeof compileFn(z.string().min(2))('a'), 'symbol')
})

t.test('uncompiled.ts: a flag in the context turns a compiled schema back into a plain one', async (t) => {
  const marked = z.core.withParser(z.string(), () => 'compiled')
  t.strictSame([run(marked, 'a').value, run(marked, 'a', uncompiledContext()).value], ['compiled', 'a'])
})

t.test("rewrite.ts: a parent calls each child's `run`, with the one context of the parse", async (t) => {
  const contexts: unknown[] = []
  const child = z.string()
  child._zod.run = (payload, context) => (contexts.push(context), payload)
  const context = {}
  run(
    z.object({ a: z.array(child), b: z.tuple([child]), c: z.record(z.string(), child) }),
    { a: [1], b: [1], c: { d: 1 } },
    context,
  )
  t.strictSame(
    contexts.map((each) => each === context),
    [true, true, true],
  )
})

t.test('rewrite.ts: `parse` is the part of `run` before the checks, and can be replaced', async (t) => {
  const schema = z.string().min(3)
  t.strictSame((schema._zod.parse({ value: 'a', issues: [] }, {}) as any).issues, [])
  schema._zod.parse = (payload) => ({ ...payload, value: 'ab' })
  t.strictSame(
    run(schema, 1).issues.map(({ code }: any) => code),
    ['too_small'],
  )
})

t.test('rewrite.ts: `mergeDefs` keeps a getter, and `clone` builds a schema from the result', async (t) => {
  let count = 0
  const schema = z.int().default(() => ++count)
  const copy = util.clone(schema, util.mergeDefs(schema._zod.def, { innerType: z.string() }))
  t.strictSame([copy.parse(undefined), copy.parse(undefined), copy.parse('a')], [1, 2, 'a'])
})

t.test(
  'structure.ts, rewrite.ts: a lazy schema calls its getter once, and keeps the result in `_cachedInner`',
  async (t) => {
    const lazy = z.lazy(() => z.string())
    const inner = lazy._zod.innerType
    t.ok(inner === lazy._zod.innerType && inner === (lazy._zod.def as any)._cachedInner)
  },
)

t.test(
  'structure.ts: `values` and `propValues` list what a schema takes, through wrappers and unions',
  async (t) => {
    const kind = z.union([z.literal(1), z.enum({ a: 'b' })]).nullable()
    t.strictSame([[...kind._zod.values!], z.string()._zod.values], [[1, 'b', null], undefined])
    t.strictSame([...z.object({ kind }).readonly()._zod.propValues!.kind!], [1, 'b', null])
  },
)

t.test(
  'structure.ts, metadata.ts: a copy with a check or a description has its original as `parent`',
  async (t) => {
    const original = z.string()
    t.ok(original.min(1)._zod.parent === original && original.describe('A.')._zod.parent === original)
  },
)

t.test(
  'structure.ts, wire-schema.ts: `bag` has the class of z.instanceof() and the words of z.stringbool()',
  async (t) => {
    t.equal(z.instanceof(File)._zod.bag.Class, File)
    const { truthy, falsy } = z.stringbool({ truthy: ['y'], falsy: ['n'] })._zod.bag
    t.strictSame([truthy, falsy], [['y'], ['n']])
  },
)

t.test(
  "wire-schema.ts, metadata.ts: `pattern` is a template literal's, and `toJSONSchema` overrides",
  async (t) => {
    t.equal(z.templateLiteral(['id-', z.int()])._zod.pattern.source, '^id--?\\d+$')
    const schema = z.string()
    schema._zod.toJSONSchema = () => ({ type: 'null' })
    t.equal(z.toJSONSchema(schema).type, 'null')
  },
)

t.test(
  'optionality.ts, derive/objects.ts: `optin` and `optout` say whether a key may be absent',
  async (t) => {
    const schemas = [
      z.int(),
      z.unknown(),
      z.int().optional(),
      z.int().default(1).nullable(),
      z.int().catch(1),
    ]
    t.strictSame(
      schemas.map(({ _zod }) => [_zod.optin, _zod.optout]),
      [
        [undefined, undefined],
        [undefined, undefined],
        ['optional', 'optional'],
        ['defaulted', undefined],
        ['optional', undefined],
      ],
    )
  },
)

t.test('checks.ts: a format is a check as well as a schema', async (t) => {
  const schemas = [z.email(), z.int(), z.custom(), z.string().min(1)]
  t.strictSame(
    schemas.map((schema) => schema instanceof $ZodCheck),
    [true, true, true, false],
  )
})

t.test('checks.ts: each built-in overwrite has a text of its own, the same at every call', async (t) => {
  const texts = () =>
    z
      .string()
      .trim()
      .toLowerCase()
      .toUpperCase()
      .normalize()
      .slugify()
      ._zod.def.checks!.map(({ _zod }) => String((_zod.def as any).tx))
  t.strictSame([texts(), new Set(texts()).size], [texts(), 5])
})

t.test(
  "user-code.ts, rules.ts: a check runs through its `_zod.check`, and a refinement's function is `fn`",
  async (t) => {
    const fn = () => true
    const check = z.refine(fn)
    const wrapped = Object.assign(Object.create(check._zod), {
      check: (payload: any) => void (payload.value = 'seen'),
    })
    t.equal(z.string().check({ _zod: wrapped }).parse('a'), 'seen')
    t.equal((check._zod.def as any).fn, fn)
  },
)

t.test("user-code.ts: only the full zod's transform decides by its result whether it is async", async (t) => {
  t.type(
    run(
      z.transform(async () => 1),
      0,
    ),
    Promise,
  )
  t.throws(
    () =>
      run(
        mini.transform(async () => 1),
        0,
      ),
    /during synchronous parse/,
  )
  t.strictSame(
    [z.transform(String), mini.transform(String)].map((each) => each instanceof z.ZodTransform),
    [true, false],
  )
})

t.test(
  'bounded-issues.ts, merged-intersection.ts: `aborted`, or an issue with `continue: false`, stops later checks',
  async (t) => {
    const issue = (more: boolean) => ({ code: 'custom' as const, input: 0, continue: more })
    const payloads = [{ issues: [issue(true)] }, { issues: [issue(false)] }, { issues: [], aborted: true }]
    t.strictSame(
      payloads.map((payload) => util.aborted({ value: 0, ...payload })),
      [false, true, true],
    )
    const checked = z.unknown().refine(() => false)
    t.strictSame((checked._zod.run({ value: 0, issues: [], aborted: true }, {}) as any).issues, [])
  },
)

t.test(
  "messages.ts, rules.ts: `finalizeIssue` asks the schema, then the parse's map, then the locale",
  async (t) => {
    const messageOf = (schema: z.ZodType, error?: () => string) =>
      util.finalizeIssue(run(schema, 1).issues[0], error && { error }, z.config()).message
    t.strictSame(
      [messageOf(z.string('Own'), () => 'Map'), messageOf(z.string(), () => 'Map'), messageOf(z.string())],
      ['Own', 'Map', 'Invalid input: expected string, received number'],
    )
  },
)

t.test('messages.ts: the issue of an unknown tag has a note, the tag and its options', async (t) => {
  const [issue] = run(z.discriminatedUnion('kind', [z.object({ kind: z.literal('a') })]), {
    kind: 'b',
  }).issues
  t.strictSame([issue.note, issue.discriminator, issue.options], ['No matching discriminator', 'kind', ['a']])
})

t.test('corrections.ts: a record tries a key as text, and then as a number', async (t) => {
  const tried: unknown[] = []
  z.record(
    z.custom<string>((key) => (tried.push(key), false)),
    z.int(),
  ).safeParse({ '007': 1 })
  t.strictSame(tried, ['007', 7])
})

t.test('fixed-default.ts: a constant catch value is a function that takes no argument', async (t) => {
  const { catchValue } = z.int().catch(1)._zod.def
  t.strictSame([catchValue.length, (catchValue as () => unknown)()], [0, 1])
})

t.test('the small helpers of `util` do what their names say', async (t) => {
  const list = [[]]
  t.ok(util.shallowClone(list) !== list && util.shallowClone(list)[0] === list[0])
  t.strictSame(
    [
      util.isPlainObject({}),
      util.isPlainObject(new Date()),
      util.joinValues(['a', 1], ', '),
      util.escapeRegex('a.b'),
    ],
    [true, false, '"a", 1', 'a\\.b'],
  )
})
