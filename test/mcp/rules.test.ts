import { once } from 'node:events'
import { request } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { text } from 'node:stream/consumers'
import rateLimit from '@fastify/rate-limit'
import {
  discoverOAuthProtectedResourceMetadata,
  extractWWWAuthenticateParams,
} from '@modelcontextprotocol/client'
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify'
import {
  Authorize,
  Context,
  endpointsPlugin,
  FromRoute,
  Get,
  Post,
  Results,
  RouteOptions,
  UseFilters,
} from 'fastify-endpoints'
import type { AuthOptions, EndpointFilter, EndpointsOptions, HttpContext } from 'fastify-endpoints'
import { mcpEndpoint, Tool } from 'fastify-endpoints/mcp'
import t from 'tap'
import * as z from 'zod'
import { buildApp, listen } from '../support/app.js'
import { as, headerAuth } from '../support/auth.js'
import { connect, REVISIONS, serveTools } from './client.js'

const JSON_HEADERS = { 'content-type': 'application/json', accept: 'application/json, text/event-stream' }
const PING = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' })
const user = (fields: object) => ({ 'x-user': JSON.stringify(fields) })

const auth: AuthOptions = {
  authenticate: (request) =>
    request.headers.cookie === 'session=1' ? { name: 'browser' } : headerAuth.authenticate!(request),
  authenticators: { key: ({ query }) => (query as { key?: string }).key === 's3&t' && { name: 'robot' } },
  securitySchemes: {
    bearer: { type: 'http', scheme: 'bearer' },
    key: { type: 'apiKey', in: 'query', name: 'key' },
  },
  policies: { Adult: (person) => (person as { age?: number }).age! >= 18 },
}

@Tool()
class Rule {
  @Get('/signedIn')
  @Authorize()
  signedIn() {}

  @Get('/role')
  @Authorize({ roles: ['admin'] })
  role() {}

  @Get('/policy')
  @Authorize('Adult')
  policy() {}

  @Get('/scope')
  @Authorize({ scopes: ['read'] })
  scope() {}

  @Get('/scheme')
  @Authorize({ schemes: ['key'] })
  scheme() {}

  @Get('/routeHook')
  @RouteOptions({
    preHandler: async ({ headers }, reply) => (headers['x-pass'] ? undefined : reply.code(402).send()),
  })
  routeHook() {}

  @Get('/appHook')
  appHook() {}

  @Get('/filter')
  @UseFilters(({ request }, next) => (request.headers['x-pass'] ? next() : Results.conflict()))
  filter() {}
}

for (const revision of REVISIONS) {
  t.test(
    `under ${revision}, each rule lets a caller through a tool exactly when it does over HTTP`,
    async (t) => {
      const before = (app: any) =>
        app.addHook('onRequest', async ({ url, headers }: FastifyRequest, reply: any) => {
          if (url.startsWith('/appHook') && !headers['x-pass']) return reply.code(423).send({ status: 423 })
        })
      const { url, mcp } = await serveTools(t, [Rule], { auth }, { before })
      const rules = ['signedIn', 'role', 'policy', 'scope', 'scheme', 'routeHook', 'appHook', 'filter']
      const callers: [headers: Record<string, string>, query: string, statuses: number[]][] = [
        [{}, '', [401, 401, 401, 401, 401, 402, 423, 409]],
        [as('ann', 'admin'), '', [204, 204, 403, 403, 401, 402, 423, 409]],
        [user({ age: 30, scope: 'write read' }), '', [204, 403, 204, 204, 401, 402, 423, 409]],
        [{ cookie: 'session=1', 'x-pass': '1' }, '', [204, 403, 403, 403, 401, 204, 204, 204]],
        [{}, '?key=s3%26t', [401, 401, 401, 401, 204, 402, 423, 409]],
      ]
      for (const [headers, query, statuses] of callers) {
        const { call } = await connect(t, mcp + query, { revision, headers })
        const [overHttp, asTool]: [number[], number[]] = [[], []]
        for (const rule of rules) {
          overHttp.push((await fetch(`${url}/${rule}${query}`, { headers })).status)
          const result = await call(`rule${rule[0]!.toUpperCase()}${rule.slice(1)}`)
          asTool.push(result.error?.status ?? parseInt(result.error ?? result))
        }
        t.strictSame({ overHttp, asTool }, { overHttp: statuses, asTool: statuses })
      }
    },
  )
}

@Get('/limited')
@Tool()
@RouteOptions({ config: { rateLimit: { max: 2, timeWindow: '1 hour' } } })
class Limited {
  handle(@Context() { request }: HttpContext) {
    const { ip, host, protocol } = request
    return { ip, host, protocol }
  }
}

t.test(
  "a rate limit counts a caller's tool calls and requests together, by that caller's address",
  async (t) => {
    const before = (app: any) => app.register(rateLimit, { global: false })
    const { url, mcp, port } = await serveTools(
      t,
      [Limited],
      {},
      { before, server: { trustProxy: '127.0.0.1' } },
    )
    const headers = { 'x-forwarded-for': '203.0.113.7', 'x-forwarded-proto': 'https' }
    const { call } = await connect(t, mcp, { headers })
    t.strictSame(await call('limited'), { ip: '203.0.113.7', host: `127.0.0.1:${port}`, protocol: 'https' })
    t.equal((await fetch(`${url}/limited`, { headers })).status, 200)
    t.has(await call('limited'), { error: { status: 429 } })
    t.has(await (await connect(t, mcp)).call('limited'), { ip: '127.0.0.1' })
  },
)

const callLimited = JSON.stringify({
  jsonrpc: '2.0',
  id: 1,
  method: 'tools/call',
  params: { name: 'limited' },
})
const resultIn = (events: string) => JSON.parse(/^data: (.+)$/m.exec(events)![1]!).result.structuredContent

t.test("a tool's request comes from the caller's address, and so is not trusted as a proxy's", async (t) => {
  const endpoints = [Limited, mcpEndpoint({ authorize: false })]
  const app = await buildApp(t, { endpoints }, { server: { trustProxy: '127.0.0.1' } })
  const headers = { ...JSON_HEADERS, 'x-forwarded-for': '10.0.0.1' }
  const response = await app.inject({
    method: 'POST',
    url: '/mcp',
    headers,
    body: callLimited,
    remoteAddress: '203.0.113.9',
  })
  t.equal(resultIn(response.body).ip, '203.0.113.9')
})

t.test(
  "filters that all endpoints share run around the tool, and mcpEndpoint's around the protocol",
  async (t) => {
    const seen: string[] = []
    const filters: EndpointFilter[] = [async (_context, next) => ({ data: await next() })]
    const noting: EndpointFilter = ({ request }, next) => (seen.push(request.url), next())
    const { url } = await listen(t, {
      endpoints: [Limited, mcpEndpoint({ authorize: false, filters: [noting] })],
      filters,
      group: { filters, parent: { filters } },
    })
    t.has(await (await connect(t, `${url}/mcp`)).call('limited'), {
      data: { data: { data: { ip: '127.0.0.1' } } },
    })
    t.strictSame([...new Set(seen)], ['/mcp'])
  },
)

t.test(
  'inside a prefixed plugin, its hooks apply to tools, and the metadata is still at the root',
  async (t) => {
    const resourceMetadata = { authorization_servers: ['https://login.example'] }
    const endpoints = [Limited, mcpEndpoint({ authorize: false, resourceMetadata })]
    const seen: string[] = []
    const app = Fastify()
    t.teardown(() => app.close())
    const api = async (scope: FastifyInstance) => {
      scope.addHook('onRequest', async ({ url }) => void seen.push(url))
      await scope.register(endpointsPlugin, { endpoints })
    }
    await app.register(api, { prefix: '/v1' })
    const response = await app.inject({
      method: 'POST',
      url: '/v1/mcp',
      headers: JSON_HEADERS,
      body: callLimited,
    })
    t.equal(resultIn(response.body).ip, '127.0.0.1')
    t.strictSame(seen, ['/v1/mcp', '/v1/limited'])
    t.has((await app.inject('/.well-known/oauth-protected-resource/v1/mcp')).json(), resourceMetadata)
  },
)

t.test('a tool can be called over HTTP/2', async (t) => {
  const { url, port } = await serveTools(t, [Limited], {}, { server: { http2: true } as object })
  const session = connectHttp2(url)
  const answer = await text(
    session.request({ ':method': 'POST', ':path': '/mcp', ...JSON_HEADERS }).end(callLimited),
  )
  session.close()
  t.strictSame(resultIn(answer), { ip: '127.0.0.1', host: `127.0.0.1:${port}`, protocol: 'http' })
})

t.test('no value makes a call reach another route', async (t) => {
  const reached: string[] = []
  class Users {
    @Get('/users/{name}')
    @Tool()
    read(@FromRoute('name', z.string()) name: string) {
      return { name }
    }
    @Get('/files/{*path}')
    @Tool()
    file(@FromRoute('path', z.string()) path: string) {
      return { path }
    }
    @Get('/pictures/{name}.{type}')
    @Tool()
    picture(@FromRoute('name', z.string()) name: string, @FromRoute('type', z.string()) type: string) {
      return { name, type }
    }
    @Get('/films/{year:int}')
    @Tool()
    films(@FromRoute('year') year: number) {
      return { year }
    }
    @Get('/films/{title}')
    film(@FromRoute('title', z.string()) title: string) {
      reached.push(title)
    }
    @Get('/users/me')
    me() {
      reached.push('me')
    }
    @Get('/users/{name:int}')
    byNumber(@FromRoute('name') id: number) {
      reached.push(`user ${id}`)
    }
    @Get('/users/{name}/secrets')
    secrets(@FromRoute('name', z.string()) name: string) {
      reached.push(`secrets of ${name}`)
    }
  }
  const before = (app: any) => {
    const onRequest = async ({ url }: FastifyRequest) => void reached.push(url)
    app.addHook('onRequest', async ({ routeOptions: { url } }: FastifyRequest) => {
      if (url === '/users/me') reached.push('an earlier hook of the app')
    })
    for (const path of ['/users/export', '/files/private/key', '/users'])
      app.get(path, { onRequest }, () => 'reached')
  }
  const server = { routerOptions: { ignoreTrailingSlash: true, caseSensitive: false } }
  const { call, refusedFields } = await connect(t, (await serveTools(t, [Users], {}, { before, server })).mcp)
  for (const name of ['me', 'ME', 'export', 'a'.repeat(101), '7', 7, '', '.', '..'])
    t.strictSame(await refusedFields('usersRead', { name }), ['route name'], `"${name}" is refused`)
  for (const name of ['a/secrets', '../users', 'a?b#c', '%2e%2e', 'a%2Fsecrets', 'a\\b', 'a\r\nx-user: 1'])
    t.strictSame(await call('usersRead', { name }), { name })
  for (const path of ['private/key', '../users/me', 'a/./b'])
    t.strictSame(await refusedFields('usersFile', { path }), ['route path'])
  t.strictSame(await call('usersPicture', { name: 'a', type: 'png' }), { name: 'a', type: 'png' })
  const shifted = [
    await call('usersPicture', { name: 'a.b', type: 'c' }),
    await call('usersPicture', { name: 'a', type: 'b.c' }),
  ]
  t.equal(
    shifted.filter(({ error }) => error).length,
    1,
    'of two calls with one path, the misread one is refused',
  )
  t.strictSame(await call('usersFilms', { year: 1999 }), { year: 1999 })
  t.strictSame(await refusedFields('usersFilms', { year: 'Up' }), ['route year'])
  t.strictSame(reached, [])
})

t.test('a tool whose path the app rewrites to another route fails', async (t) => {
  const rewriteUrl = ({ url }: { url?: string }) => (url === '/limited' ? '/appHook' : url!)
  const { call } = await connect(
    t,
    (await serveTools(t, [Limited, Rule], { auth }, { server: { rewriteUrl } })).mcp,
  )
  t.has(await call('limited'), { error: { status: 500 } })
})

t.test(
  'a page of another origin is refused before anything else, and a form cannot post a call',
  async (t) => {
    @Post('/reset')
    @Tool()
    class Reset {
      handle() {}
    }
    const antiforgery = { trustedOrigins: ['https://App.example:443'], verify: () => false }
    const { url, port } = await listen(t, {
      endpoints: [Reset, mcpEndpoint({ authorize: true })],
      auth,
      antiforgery,
    })
    const statusFor = async (headers: object) => {
      const sent = request(`${url}/mcp`, { method: 'POST', headers: { ...JSON_HEADERS, ...headers } }).end(
        PING,
      )
      const [response] = await once(sent, 'response')
      return response.resume().statusCode
    }
    const cookie = 'session=1'
    for (const origin of ['https://evil.example', 'null', 'http://127.0.0.1:1']) {
      t.strictSame([await statusFor({ origin, cookie }), await statusFor({ origin })], [403, 403], origin)
    }
    t.equal(
      await statusFor({ origin: `http://rebound.example:${port}`, host: `rebound.example:${port}`, cookie }),
      403,
    )
    t.equal(await statusFor({ origin: url, cookie }), 200)
    t.equal(await statusFor({ origin: url }), 401)
    t.equal(await statusFor({ 'sec-fetch-site': 'cross-site', 'content-type': 'text/plain', cookie }), 403)

    const headers = { origin: 'https://app.example', 'sec-fetch-site': 'cross-site', cookie }
    t.equal(
      (await fetch(`${url}/reset`, { method: 'POST', headers: { ...headers, ...JSON_HEADERS } })).status,
      204,
    )
    t.equal(
      await (await connect(t, `${url}/mcp`, { headers })).call('reset'),
      '204 No Content',
      'as a JSON post does',
    )
  },
)

t.test('resourceMetadata is served at the well-known path, and named in each challenge', async (t) => {
  const resourceMetadata = { authorization_servers: ['https://login.example'], scopes_supported: ['read'] }
  const serve = (more: object, options: EndpointsOptions) =>
    listen(t, {
      ...options,
      endpoints: [
        mcpEndpoint({ authorize: { scopes: ['read'] }, resourceMetadata: { ...resourceMetadata, ...more } }),
      ],
    })
  const post = (url: string, headers = {}) =>
    fetch(url, { method: 'POST', headers: { ...JSON_HEADERS, ...headers }, body: PING })

  const { url } = await serve({}, { auth: headerAuth, prefix: '/api' })
  const named = `resource_metadata="${url}/.well-known/oauth-protected-resource/api/mcp"`
  t.equal((await post(`${url}/api/mcp`)).headers.get('www-authenticate'), `Bearer ${named}, scope="read"`)
  t.equal(
    (await post(`${url}/api/mcp`, as('ann'))).headers.get('www-authenticate'),
    `Bearer ${named}, error="insufficient_scope", scope="read"`,
  )
  t.equal((await post(`${url}/api/mcp`, user({ scope: 'read' }))).headers.get('www-authenticate'), null)
  t.strictSame(await discoverOAuthProtectedResourceMetadata(`${url}/api/mcp`), {
    ...resourceMetadata,
    resource: `${url}/api/mcp`,
  })

  const basic = { type: 'http', scheme: 'basic' }
  const resource = 'https://shop.example/tools'
  for (const securitySchemes of [
    { basic },
    { basic, bearer: auth.securitySchemes!.bearer! },
  ] as AuthOptions['securitySchemes'][]) {
    const { url } = await serve({ resource }, { auth: { ...headerAuth, securitySchemes } })
    const { resourceMetadataUrl } = extractWWWAuthenticateParams(await post(`${url}/mcp`))
    t.equal(resourceMetadataUrl?.href, 'https://shop.example/.well-known/oauth-protected-resource/tools')
    t.has(await (await fetch(url + resourceMetadataUrl!.pathname)).json(), { resource })
  }
})
