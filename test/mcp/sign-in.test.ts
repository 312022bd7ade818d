import { ClientCredentialsProvider } from '@modelcontextprotocol/client'
import Fastify from 'fastify'
import { Authorize, Get, Post, Results, UnauthorizedError, type AuthOptions } from 'fastify-endpoints'
import { mcpEndpoint, Tool, type McpEndpointOptions } from 'fastify-endpoints/mcp'
import t, { type Test } from 'tap'
import { listen } from '../support/app.js'
import { callOf, connect, post, REVISIONS, serveTools } from './client.js'

let writes = 0

@Tool()
class Notes {
  @Get('/open')
  open() {
    return 'open'
  }
  @Get('/notes')
  @Authorize({ scopes: ['read'] })
  read() {
    return 'read'
  }
  @Post('/notes')
  @Authorize({ scopes: ['write'] })
  write() {
    return { writes: ++writes }
  }
  @Get('/either')
  @Authorize({ anyOf: [{ scopes: ['read'] }, { scopes: ['admin'] }] })
  either() {
    return 'either'
  }
  @Get('/audit')
  @Authorize({ roles: ['admin'] })
  audit() {}
  @Get('/expired')
  expired() {
    throw new UnauthorizedError()
  }
  @Get('/premium')
  premium() {
    return Results.forbidden().header('www-authenticate', 'Bearer error="insufficient_scope", scope="gold"')
  }
}

/** A token is its own list of scopes, with dots between them. */
const auth: AuthOptions = {
  authenticate: ({ headers: { authorization } }) =>
    authorization && { scopes: authorization.split('.').slice(1) },
}
const holding = (...scopes: string[]) => ({ authorization: ['Bearer token', ...scopes].join('.') })

/** An authorization server that grants whatever is asked, and an app that names it. */
async function serve(t: Test, authorize: McpEndpointOptions['authorize']) {
  const asked: string[] = []
  const login = Fastify()
  t.teardown(() => login.close())
  login.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, done) => done(null, body))
  login.get('/.well-known/oauth-authorization-server', () => ({
    issuer,
    authorization_endpoint: `${issuer}/authorize`,
    token_endpoint: `${issuer}/token`,
    response_types_supported: ['code'],
  }))
  login.post('/token', ({ body }) => {
    const scope = new URLSearchParams(body as string).get('scope') ?? ''
    asked.push(scope)
    return { access_token: ['token', ...scope.split(' ')].join('.'), token_type: 'Bearer', scope }
  })
  const issuer: string = await login.listen({ host: '127.0.0.1', port: 0 })
  const mcp = mcpEndpoint({ authorize, resourceMetadata: { authorization_servers: [issuer] } })
  const { url } = await listen(t, { endpoints: [Notes, mcp], auth })
  const authProvider = new ClientCredentialsProvider({
    clientId: 'a',
    clientSecret: 'b',
    expectedIssuer: issuer,
  })
  return { url, mcp: `${url}/mcp`, asked, authProvider }
}

for (const revision of REVISIONS) {
  t.test(`under ${revision}, the official client signs in and steps up as its tools need`, async (t) => {
    const { mcp, asked, authProvider } = await serve(t, false)
    const { call } = await connect(t, mcp, { revision, authProvider })
    t.equal(await call('notesOpen'), 'open')
    t.strictSame(asked, [])
    t.equal(await call('notesRead'), 'read')
    writes = 0
    t.strictSame(await call('notesWrite'), { writes: 1 })
    t.equal(await call('notesRead'), 'read')
    t.has(await call('notesAudit'), { error: { status: 403 } }, 'no token would bring a role')
    t.strictSame(asked, ['read', 'read write'])
  })

  t.test(`under ${revision}, it first asks for the scopes of the MCP endpoint`, async (t) => {
    const { mcp, asked, authProvider } = await serve(t, { scopes: ['mcp'] })
    t.equal(await (await connect(t, mcp, { revision, authProvider })).call('notesRead'), 'read')
    t.strictSame(asked, ['mcp', 'mcp read'])
  })
}

t.test("a tool's challenge names the metadata, its own scopes and those of the MCP endpoint", async (t) => {
  const { url, mcp } = await serve(t, { scopes: ['mcp'] })
  const named = `Bearer resource_metadata="${url}/.well-known/oauth-protected-resource/mcp"`
  const answerTo = async (name: string) => {
    const response = await post(mcp, callOf(name), holding('mcp'))
    const { status } = (await response.json()) as { status: number }
    return [response.status, status, response.headers.get('www-authenticate')]
  }
  const lacking = (scopes: string) => [403, 403, `${named}, error="insufficient_scope", scope="${scopes}"`]
  t.strictSame(await answerTo('notesWrite'), lacking('mcp write'))
  t.strictSame(await answerTo('notesPremium'), lacking('mcp gold'))
  t.strictSame(await answerTo('notesExpired'), [401, 401, `${named}, scope="mcp"`])

  const batch = await post(mcp, [callOf('notesOpen', 1), callOf('notesWrite', 2)], holding('mcp'))
  t.equal(batch.status, 200, 'a batch is not sent again, since some of its calls have run')
  t.match(await batch.text(), /"isError":true/)
})

t.test("among alternatives, a client is asked for the first one's scopes", async (t) => {
  const { mcp, asked, authProvider } = await serve(t, {
    anyOf: [{ scopes: ['mcp', 'a'] }, { scopes: ['mcp', 'b'] }],
  })
  t.equal(await (await connect(t, mcp, { authProvider })).call('notesEither'), 'either')
  t.strictSame(asked, ['mcp a', 'mcp a read'])
  t.match(
    (await post(mcp, callOf('notesEither'), holding('mcp', 'b'))).headers.get('www-authenticate'),
    /scope="mcp read"$/,
  )
})

t.test('without resourceMetadata, they stay tool errors', async (t) => {
  const { call } = await connect(t, (await serveTools(t, [Notes], { auth })).mcp, { headers: holding() })
  t.has(await call('notesWrite'), { error: { status: 403 } })
  t.has(await call('notesExpired'), { error: { status: 401 } })
})
