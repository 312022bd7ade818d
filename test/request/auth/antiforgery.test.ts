import cookie from '@fastify/cookie'
import csrf from '@fastify/csrf-protection'
import { DisableAntiforgery, ForbiddenError, FromBody, FromForm, Post } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'

const Note = z.object({ text: z.string() })

class Posts {
  @Post('/form') form(@FromForm(Note) _note: z.infer<typeof Note>) {}
  @Post('/json') json(@FromBody(Note) _note: z.infer<typeof Note>) {}
  @Post('/bare') bare() {}
  @Post('/webhook') @DisableAntiforgery() webhook(@FromForm(Note) _note: z.infer<typeof Note>) {}
}

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const CROSS_SITE = { 'sec-fetch-site': 'cross-site', origin: 'https://other.example' }

function poster(app) {
  return async (url: string, headers: object, payload: unknown = url === '/bare' ? undefined : 'text=a') =>
    (
      await app.inject({
        method: 'POST',
        url,
        payload,
        headers: { host: 'api.example:8080', ...(typeof payload === 'string' && FORM), ...headers },
      })
    ).statusCode
}

t.test("another site's plain form or empty post is refused", async (t) => {
  const post = poster(await buildApp(t, { endpoints: [Posts] }))
  const foreign = [
    CROSS_SITE,
    { 'sec-fetch-site': 'same-site' },
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'http://api.example' },
    { ...CROSS_SITE, authorization: 'Basic dTpw' },
  ]
  for (const headers of foreign) {
    t.equal(await post('/form', headers), 403, JSON.stringify(headers))
    t.equal(await post('/bare', headers), 403)
  }
  t.equal(await post('/bare', { ...CROSS_SITE, 'content-type': 'TEXT/PLAIN; x=application/json' }, '{}'), 403)
})

t.test('posts from the same origin, from other programs, or after a preflight pass', async (t) => {
  const post = poster(await buildApp(t, { endpoints: [Posts] }))
  const own = [
    {},
    { 'sec-fetch-site': 'same-origin', origin: 'https://proxy.example' },
    { 'sec-fetch-site': 'none' },
    { origin: 'http://api.example:8080' },
    { ...CROSS_SITE, authorization: 'Bearer x' },
  ]
  for (const headers of own) t.equal(await post('/form', headers), 204, JSON.stringify(headers))
  t.equal(await post('/json', CROSS_SITE, { text: 'a' }), 204)
})

t.test('every type that needs no preflight is refused, whatever the app can parse', async (t) => {
  const before = (app) => app.addContentTypeParser('*', (_request, _payload, done) => done(null))
  const post = poster(await buildApp(t, { endpoints: [Posts] }, { before }))
  const statusAs = (type: string, more = {}) =>
    post('/bare', { ...CROSS_SITE, 'content-type': type, ...more }, '{}')
  const unasked = [
    'text/ping',
    'Text/Ping ; a=b',
    '\ttext/plain;,application/json',
    'MULTIPART/form-data',
    'application/csp-report',
    'application/expect-ct-report+json',
    'application/xss-auditor-report',
    'application/ocsp-request',
    'application/json, text/plain',
    'json',
    '',
  ]
  for (const type of unasked) t.equal(await statusAs(type), 403, type)
  const asked = [
    'text/plainer',
    'text/plain+json',
    'application/json; a="text/plain"',
    'application/reports+json',
  ]
  for (const type of asked) t.equal(await statusAs(type), 204, type)
  for (const mode of ['no-cors', 'navigate']) {
    t.equal(await statusAs('text/new', { 'sec-fetch-mode': mode, authorization: 'New a' }), 403, mode)
  }
})

t.test('only credentials that a browser never adds by itself show that a preflight was made', async (t) => {
  const post = poster(await buildApp(t, { endpoints: [Posts] }))
  for (const authorization of ['basic a', 'Digest a=b', 'NTLM a', 'Negotiate a', 'Negotiate', ' ', '']) {
    t.equal(await post('/bare', { ...CROSS_SITE, authorization }), 403, authorization)
  }
  for (const authorization of ['Token abc', 'DPoP a', 'AWS4-HMAC-SHA256 a', 'Basics a', 'abc123']) {
    t.equal(await post('/bare', { ...CROSS_SITE, authorization }), 204, authorization)
  }
})

t.test('antiforgery: false lets every post in, and the document lists no 403', async (t) => {
  const app = await buildApp(t, { endpoints: [Posts], antiforgery: false, openapi: {} })
  t.equal(await poster(app)('/form', CROSS_SITE), 204)
  t.notMatch(JSON.stringify(app.swagger()), '403')
})

t.test('trusted origins and @DisableAntiforgery lift the refusal', async (t) => {
  const post = poster(
    await buildApp(t, { endpoints: [Posts], antiforgery: { trustedOrigins: ['https://Other.example/'] } }),
  )
  t.equal(await post('/form', CROSS_SITE), 204)
  t.equal(await post('/form', { ...CROSS_SITE, origin: 'https://other.example.evil.example' }), 403)
  t.equal(await post('/webhook', { 'sec-fetch-site': 'cross-site' }), 204)
})

t.test('a trusted origin matches as a browser spells it', async (t) => {
  const trustedOrigins = ['https://a.example:443', 'https://bücher.example', 'capacitor://localhost']
  const post = poster(await buildApp(t, { endpoints: [Posts], antiforgery: { trustedOrigins } }))
  for (const origin of ['https://a.example', 'https://xn--bcher-kva.example', 'capacitor://localhost']) {
    t.equal(await post('/form', { ...CROSS_SITE, origin }), 204, origin)
  }
  for (const origin of ['null', 'http://a.example', 'https://a.example:8443']) {
    t.equal(await post('/form', { ...CROSS_SITE, origin }), 403, origin)
  }
})

t.test('only true passes a verify function', async (t) => {
  const verdicts: Record<string, unknown> = { yes: true, no: false, nothing: undefined }
  const verify = async (request) => verdicts[request.body.text] as boolean
  const post = poster(await buildApp(t, { endpoints: [Posts], antiforgery: { verify } }))
  t.strictSame(
    [
      await post('/form', {}, 'text=yes'),
      await post('/form', {}, 'text=no'),
      await post('/form', {}, 'text=nothing'),
    ],
    [204, 403, 403],
  )
  t.equal(await post('/json', {}, { text: 'no' }), 204)
})

t.test('@fastify/csrf-protection checks a token in the form', async (t) => {
  const app = await buildApp(
    t,
    {
      endpoints: [Posts],
      antiforgery: { verify: (request, reply, done) => request.server.csrfProtection(request, reply, done) },
    },
    {
      before: async (app) => {
        await app.register(cookie).register(csrf)
        app.get('/token', (_request, reply) => reply.generateCsrf())
      },
    },
  )
  const { body: token, headers } = await app.inject('/token')
  const session = { cookie: String(headers['set-cookie']).split(';')[0] }
  const post = poster(app)
  t.equal(await post('/form', session, `text=a&_csrf=${encodeURIComponent(token)}`), 204)
  t.equal(await post('/form', session, 'text=a&_csrf=wrong'), 403)
  t.equal(await post('/form', {}), 403)
  t.equal(await post('/webhook', {}), 204)
})

t.test("verify's first verdict counts, and whatever it throws refuses the request", async (t) => {
  let calls = 0
  class Counted {
    @Post('/bare') bare() {
      calls++
    }
  }
  const verify = ({ headers }, _reply, done) => {
    if (headers.thrown) throw headers.thrown === 'error' ? new ForbiddenError() : undefined
    done()
    return true
  }
  const post = poster(await buildApp(t, { endpoints: [Counted], antiforgery: { verify } }))
  t.equal(await post('/bare', {}), 204)
  t.equal(await post('/bare', { thrown: 'error' }), 403)
  t.equal(await post('/bare', { thrown: 'nothing' }), 500)
  t.equal(calls, 1)
})
