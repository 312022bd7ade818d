// One copy of zod holds every change, each behind a switch, so that few processes can try them all.
import t, { type Test } from 'tap'
import { runOnPatched, type Patch } from './patched.js'

const APP = `
  import Fastify from 'fastify'
  import * as z from 'zod'
  import { endpointsPlugin, FromBody, Post, Produces } from './dist/lib/index.js'
  const Item = z.object({ name: z.string().min(2) })
  const outcomes = {}
  for (const change of process.argv.slice(2)) {
    globalThis.change = change
    class Items {
      add(item) { return item.name === 'short' ? { name: 'a' } : { ...item, secret: 1 } }
    }
    FromBody(Item)(Items.prototype, 'add', 0)
    for (const decorator of [Post('/'), Produces(200, Item)]) decorator(Items.prototype, 'add', {})
    const app = Fastify({ pluginTimeout: 0 })
    try {
      await app.register(endpointsPlugin, { endpoints: [Items], openapi: false })
      outcomes[change] = []
      for (const name of ['Ann', 'a', 'short']) {
        const { statusCode, body } = await app.inject({ method: 'POST', url: '/', payload: { name } })
        outcomes[change].push(statusCode === 200 ? body : statusCode)
      }
    } catch (error) {
      outcomes[change] = error.message
    }
  }
  console.log(JSON.stringify(outcomes))`
const SAFE = ['{"name":"Ann"}', 400, 500]

/** What the app answers, or why it stops, with each of the `changes` switched on in turn. */
const outcomesWith = (t: Test, patches: Patch[], changes: string[]) =>
  runOnPatched(t, 'zod', patches, APP, changes)

const [SCHEMAS, UTIL, COMPILE] = ['schemas', 'util', 'compile'].map((name) => `v4/core/${name}.js`) as [
  string,
  string,
  string,
]

/** By the words of the error: a file, a text in it, and the text that stands there while `ON` is true. */
const stops: Record<string, Patch> = {
  'runs each part by _zod.run': [SCHEMAS, 'def.element._zod.run(', 'def.element._zod[ON ? "parse" : "run"]('],
  'calls _zod.parse before the checks': [
    SCHEMAS,
    'const result = inst._zod.parse(payload, ctx)',
    'const result = ON ? payload : inst._zod.parse(payload, ctx)',
  ],
  'runs a rule by _zod.check': [SCHEMAS, 'ch._zod.check(payload)', '(ON ? undefined : $&)'],
  'marks a default in _zod.optin': [SCHEMAS, '"defaulted"', '(ON ? "filled" : "defaulted")'],
  'marks an optional key': [
    SCHEMAS,
    'inst._zod.optout = "optional"',
    'inst._zod.optout = ON ? "maybe" : "optional"',
  ],
  'lists values': [SCHEMAS, 'inst._zod.values = values', 'inst._zod.values = ON ? undefined : values'],
  'copies a whole definition': [UTIL, 'const cl = new', 'if (ON && def) delete def.mark; $&'],
  'keeps _zod.innerType': [SCHEMAS, 'd._cachedInner', 'd[ON ? "_inner" : "_cachedInner"]'],
  'notes the class of z.instanceof': ['v4/classic/schemas.js', 'bag.Class =', 'bag[ON ? "Type" : "Class"] ='],
  "keeps an overwrite's own function": [
    'v4/core/api.js',
    'export function _overwrite(tx) {',
    '$& if (ON) tx = (input) => input.trim();',
  ],
}

t.test('start-up stops, and names the version, for each change in the insides that we read', async (t) => {
  const patches = Object.entries(stops).map(([what, [file, from, to]]): Patch => [
    file,
    from,
    to.replace('ON', `globalThis.change === "${what}"`),
  ])
  const { none, ...changed } = await outcomesWith(t, patches, ['none', ...Object.keys(stops)])
  t.strictSame(none, SAFE)
  for (const what of Object.keys(stops))
    t.match(changed[what], RegExp(`ME049: zod 4\\.\\d+\\.\\d+ no longer ${what}`))
})

t.test('the interpreter takes over if compiled code refuses a value in another way', async (t) => {
  const patch: Patch = [
    COMPILE,
    /return fn;/g,
    "return Object.assign((input) => fn(input) === INVALID ? 'refused' : fn(input), fn);",
  ]
  t.strictSame(await outcomesWith(t, [patch], ['on']), { on: SAFE })
})

t.test('it also does if `compileFn` is gone', async (t) => {
  const patch: Patch = [COMPILE, /\bcompileFn\b/g, 'compileToFunction']
  t.strictSame(await outcomesWith(t, [patch], ['on']), { on: SAFE })
})
