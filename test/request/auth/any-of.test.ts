import { Authorize, CurrentUser, Get, type AuthOptions } from 'fastify-endpoints'
import { systemEndpoints } from 'fastify-endpoints/system'
import t from 'tap'
import { buildApp, mistakesOf } from '../../support/app.js'
import { exactly } from '../../support/exactly.js'

const asked: string[] = []
const reading =
  (header: string): AuthOptions['authenticate'] =>
  ({ headers }) => {
    asked.push(header)
    return JSON.parse(String(headers[header] ?? 'null'))
  }
const auth: AuthOptions = {
  authenticate: reading('token'),
  authenticators: { key: reading('key'), session: reading('session') },
  securitySchemes: {
    oauth: { type: 'oauth2', flows: {} },
    key: { type: 'apiKey', in: 'header', name: 'key' },
    session: { type: 'apiKey', in: 'header', name: 'session' },
  },
  policies: { Active: async () => asked.push('Active') > 0, Owner: (user) => 'owns' in user },
}

class Orders {
  @Get('/scopes')
  @Authorize({ anyOf: [{ scopes: ['read'] }, { scopes: ['admin', 'audit'] }] })
  scopes() {}

  @Get('/mixed')
  @Authorize({
    policy: 'Active',
    anyOf: [{ roles: ['admin'] }, { schemes: ['key'], scopes: ['read'] }, 'Owner'],
  })
  mixed(@CurrentUser() user: unknown) {
    return user
  }

  @Get('/narrowed')
  @Authorize({ anyOf: [{ schemes: ['key'] }, { schemes: ['session'] }] })
  @Authorize({ schemes: ['session'] })
  narrowed() {}
}

const app = await buildApp(t, { endpoints: [Orders, systemEndpoints()], auth, openapi: {} })
function ask(url: string, users: Record<string, object> = {}) {
  asked.length = 0
  const headers = Object.entries(users).map(([header, user]) => [header, JSON.stringify(user)])
  return app.inject({ url, headers: Object.fromEntries(headers) })
}

t.test('any one set of scopes will do, and a refusal names them', async (t) => {
  for (const scope of ['read', 'audit admin'])
    t.equal((await ask('/scopes', { token: { scope } })).statusCode, 204)
  const refused = await ask('/scopes', { token: { scope: 'admin' } })
  t.has(refused.json(), { status: 403, detail: 'This needs the scope read, or the scopes admin, audit.' })
  t.equal(refused.headers['www-authenticate'], 'Bearer error="insufficient_scope", scope="read"')
})

t.test('one user must pass a whole alternative, and the handler gets that user', async (t) => {
  t.strictSame((await ask('/mixed', { token: {}, key: { scope: 'read' } })).json(), { scope: 'read' })
  t.equal(
    (await ask('/mixed', { token: { scope: 'read' }, key: { roles: ['admin'], owns: 1 } })).statusCode,
    403,
  )
  t.has(await ask('/mixed'), { statusCode: 401, headers: { 'www-authenticate': 'Bearer, ApiKey' } })
})

t.test('an authenticator and a policy run once, however many alternatives have them', async (t) => {
  t.equal((await ask('/mixed', { token: { owns: 1 } })).statusCode, 200)
  t.strictSame(asked, ['token', 'Active'])
})

t.test("an alternative that another rule's schemes exclude lets nobody in", async (t) => {
  t.equal((await ask('/narrowed', { key: {} })).statusCode, 401)
  t.equal((await ask('/narrowed', { session: {} })).statusCode, 204)
})

t.test('the document and the route table list the alternatives', async (t) => {
  const operation = (path: string) => {
    const { security, description } = app.swagger().paths![path]!.get!
    return [security, description]
  }
  t.strictSame(operation('/scopes'), [
    [{ oauth: ['read'] }, { oauth: ['admin', 'audit'] }],
    'Requires either the scope `read` or (the scope `admin`, and the scope `audit`).',
  ])
  t.strictSame(operation('/mixed'), [
    [{ oauth: [] }, { key: ['read'] }],
    'Requires the policy `Active`, and either the role `admin` or (a sign-in by `key`, and the scope `read`) or the policy `Owner`.',
  ])
  t.strictSame(operation('/narrowed'), [[{ session: [] }], undefined])
  const routes = (await ask('/api/system/endpoints', { token: {} })).json()
  t.strictSame(routes.find(({ path }: { path: string }) => path === '/scopes').authorization, [
    { anyOf: [{ scopes: ['read'] }, { scopes: ['admin', 'audit'] }] },
  ])
})

t.test('a mistake inside anyOf stops start-up', async (t) => {
  const wrong: [anyOf: unknown, code: string, message: RegExp][] = [
    [[], 'ME020', /at least one rule/],
    [{ roles: ['admin'] }, 'ME020', /at least one rule/],
    [undefined, 'ME019', /"anyOf" in the rule of @Authorize is undefined/],
    [['Owner', undefined], 'ME019', /a rule of "anyOf" in the rule of @Authorize is undefined/],
    [[true], 'ME020', /a rule of "anyOf"/],
    [[{ anyOf: [{ role: ['admin'] }] }], 'ME020', /"role" in a rule of "anyOf"/],
    [[{ anyOf: ['Unknown'] }], 'ME014', /the policy "Unknown"/],
    [['Owner', { schemes: ['unknown'] }], 'ME044', /"unknown" has no authenticator/],
    [[{ schemes: ['key'], anyOf: [{ schemes: ['session'] }] }], 'ME044', /nobody could get in/],
  ]
  for (const [anyOf, code, message] of wrong) {
    @Get('/wrong')
    @Authorize({ anyOf } as object)
    class Wrong {
      handle() {}
    }
    t.match(await mistakesOf(t, { endpoints: [Wrong], auth }), exactly([{ code, message }]))
  }
})
