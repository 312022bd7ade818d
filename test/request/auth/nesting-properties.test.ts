import assert from 'node:assert/strict'
import fc from 'fast-check'
import Fastify, { type FastifyInstance } from 'fastify'
import { endpointsPlugin, ForbiddenError, type AuthOptions } from 'fastify-endpoints'
import t from 'tap'
import { casesToTry } from '../../support/long-runs.js'
import { endpointOf, moduleOf, nesting, type Nesting, type Rule } from './nestings.js'

interface User {
  roles: string[]
  grants: string[]
  scopes: string[]
}

const numRuns = casesToTry({ few: 40, all: 150 })

const SCHEMES = ['bearer', 'key', 'session']

/** Each scheme reads a header of its own name. `authenticate` stands for `bearer`. */
const authenticators = Object.fromEntries(
  SCHEMES.map((name): [string, AuthOptions['authenticate']] => [
    name,
    ({ headers }) => {
      const user = JSON.parse(String(headers[name] ?? 'null'))
      return name === 'session' ? Promise.resolve(user) : user
    },
  ]),
)

const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  key: { type: 'apiKey', in: 'header', name: 'key' },
  session: { type: 'apiKey', in: 'header', name: 'session' },
}

/** The model: walk inwards, adding rules. Only the own class and the own method can clear them. */
function rulesOf({ groups, classes }: Nesting, requireByDefault: boolean): Rule[] {
  const own = classes.at(-1)!
  let rules: Rule[] = [requireByDefault, ...groups].flatMap((says) =>
    says === true ? [{}] : typeof says === 'object' ? [says] : [],
  )
  for (const base of classes.slice(0, -1)) rules.push(...base.ofClass.rules)
  if (own.ofClass.allowsAnonymous) rules = []
  rules.push(...own.ofClass.rules)
  if (own.ofMethod?.allowsAnonymous) rules = []
  return [...rules, ...classes.flatMap(({ ofMethod }) => ofMethod?.rules ?? [])]
}

function schemesOf(rules: Rule[]): string[] {
  if (rules.every(({ schemes }) => !schemes)) return ['bearer']
  return SCHEMES.filter((name) => rules.every(({ schemes }) => schemes?.includes(name) ?? true))
}

/** Each way to replace the first `anyOf` by one of its rules, until none is left. */
function choicesOf(rules: Rule[]): Rule[][] {
  const at = rules.findIndex(({ anyOf }) => anyOf)
  if (at < 0) return [rules]
  const { anyOf, ...own } = rules[at]!
  return anyOf!.flatMap((branch) => choicesOf(rules.toSpliced(at, 1, own, branch)))
}

function statusFor(user: User | undefined, scheme: string, rules: Rule[]): number {
  if (rules.length === 0) return 200
  const open = choicesOf(rules).filter((chosen) => schemesOf(chosen).includes(scheme))
  if (!user || open.length === 0) return 401
  return open.map((chosen) => statusByChoice(user, chosen)).find((status) => status !== 403) ?? 403
}

function statusByChoice(user: User, rules: Rule[]): number {
  if (rules.some(({ scopes = [] }) => scopes.some((scope) => !user.scopes.includes(scope)))) return 403
  for (const { roles, policy } of rules) {
    if (roles && !roles.some((role) => user.roles.includes(role))) return 403
    if (policy === 'throws' || policy === 'rejects') return 500
    if (policy === 'truthy' || (policy && !user.grants.includes(policy))) return 403
  }
  return 200
}

const policies: AuthOptions['policies'] = {
  sync: (user) => (user as User).grants.includes('sync'),
  async: async (user) => (user as User).grants.includes('async'),
  truthy: () => 'yes' as never,
  throws: () => {
    throw new ForbiddenError()
  },
  rejects: () => Promise.reject(undefined),
}

/** Each route, with plain and encoded URLs that must reach it. The first three are of one shape. */
const routes = [
  { path: '/items/{id:int}', urls: ['/items/7', '/%69tems/%37', '/items/7?a=/open'] },
  { path: '/items/{id:alpha}', urls: ['/items/abc', '/items/%61b%63'] },
  { path: '/items/{id}', urls: ['/items/a-7', '/items/%2537', '/items/7%2F', '/items/7%3F', '/items/7;a'] },
  { path: '/alone', urls: ['/alone', '/%61lon%65'] },
  { path: '/by-hand', urls: ['/by-hand', '/by%2Dhand'] },
]

const anApp = fc.record({
  requireByDefault: fc.boolean(),
  nestings: fc.array(nesting, { minLength: routes.length, maxLength: routes.length }),
})
const aUser = fc.record({
  roles: fc.subarray(['admin', 'staff', 'guest']),
  grants: fc.subarray(['sync', 'async']),
  scopes: fc.constantFrom([], ['read'], ['write'], ['read', 'write'], ['write', 'read']),
})

async function withApp(
  { requireByDefault, nestings }: { requireByDefault: boolean; nestings: Nesting[] },
  check: (app: FastifyInstance, rules: Rule[][], runs: { count: number }) => Promise<void>,
) {
  const runs = { count: 0 }
  const endpoints = routes.map(({ path }, index) =>
    (path === '/by-hand' ? moduleOf : endpointOf)(nestings[index]!, path, () => runs.count++),
  )
  const app = Fastify()
  try {
    const auth = {
      authenticate: authenticators.bearer!,
      authenticators,
      securitySchemes,
      policies,
      requireByDefault,
    }
    await app.register(endpointsPlugin, { endpoints, auth, docs: false })
    await app.ready()
    const rules = nestings.map((given) => rulesOf(given, requireByDefault))
    await check(app, rules, runs)
  } finally {
    await app.close()
  }
}

t.test(
  'whoever the model lets in gets in, and nobody else, by GET or HEAD and at any spelling',
  async (t) => {
    const statuses = new Set<number>()
    const agrees = fc.asyncProperty(anApp, aUser, aUser, fc.nat(), (given, one, other, turn) =>
      withApp(given, async (app, rules, runs) => {
        for (const [index, { path, urls }] of routes.entries()) {
          for (const user of [undefined, one, other]) {
            for (const method of ['GET', 'HEAD'] as const) {
              const url = urls[turn++ % urls.length]!
              const scheme = SCHEMES[(turn + index + Math.floor(turn / 7)) % SCHEMES.length]!
              const status = statusFor(user, scheme, rules[index]!)
              statuses.add(status)
              runs.count = 0
              const answer = await app.inject({
                method,
                url,
                headers: user && { [scheme]: JSON.stringify(user) },
              })
              assert.deepEqual(
                [method, url, answer.statusCode, answer.headers['x-served'], runs.count],
                [method, url, status, ...(status === 200 ? [path, 1] : [undefined, 0])],
              )
            }
          }
        }
      }),
    )
    await t.resolves(fc.assert(agrees, { seed: 1, numRuns }))
    t.strictSame(statuses, new Set([200, 401, 403, 500]), 'every outcome came up')
  },
)

function wayIn(scheme: string, scopes: string[]): string {
  return `${scheme}: ${[...new Set(scopes)].sort().join(' ')}`
}

/** What an operation must say for the routes that it stands for. */
function modelOfOperation(ofRoutes: Rule[][]) {
  const alternatives = ofRoutes.flatMap(choicesOf)
  const rules = alternatives.flat()
  const names = rules.flatMap(({ roles = [], scopes = [], policy = [] }) => [roles, scopes, policy].flat())
  const ways = alternatives.flatMap((own) =>
    own.length > 0
      ? schemesOf(own).map((scheme) =>
          wayIn(
            scheme,
            own.flatMap(({ scopes = [] }) => scopes),
          ),
        )
      : [],
  )
  return {
    takesAnonymous: alternatives.some(({ length }) => length === 0),
    ways: new Set(ways),
    has401: rules.length > 0,
    has403: names.length > 0,
    names: new Set(names),
  }
}

function readOperation({ security = [], responses, description = '' }: any) {
  return {
    takesAnonymous: security.length === 0 || security.some((way: object) => Object.keys(way).length === 0),
    ways: new Set(security.flatMap(Object.entries).map(([scheme, scopes]) => wayIn(scheme, scopes))),
    has401: '401' in responses,
    has403: '403' in responses,
    names: new Set(
      description.match(/(?<=`)(?:admin|staff|guest|read|write|a?sync|truthy|throws|rejects)(?=`)/g),
    ),
  }
}

t.test('the document says what the model does', async (t) => {
  const agrees = fc.asyncProperty(anApp, (given) =>
    withApp(given, async (app, rules) => {
      const paths = app.swagger().paths!
      const expected = { '/items/{id}': rules.slice(0, 3), '/alone': [rules[3]!], '/by-hand': [rules[4]!] }
      assert.deepEqual(new Set(Object.keys(paths)), new Set(Object.keys(expected)))
      for (const [path, alternatives] of Object.entries(expected)) {
        assert.deepEqual([path, readOperation(paths[path]!.get)], [path, modelOfOperation(alternatives)])
      }
    }),
  )
  await t.resolves(fc.assert(agrees, { seed: 1, numRuns }))
})
