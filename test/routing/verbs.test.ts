import { once } from 'node:events'
import { connect, type Http2Server } from 'node:http2'
import type { Socket } from 'node:net'
import { Readable } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import {
  Connect,
  Context,
  Delete,
  FromRoute,
  Get,
  Head,
  Options,
  Patch,
  Post,
  Put,
  Results,
  Trace,
} from 'fastify-endpoints'
import type { HttpContext } from 'fastify-endpoints'
import t from 'tap'
import { buildApp, listen } from '../support/app.js'
import { gate, httpRequest, rawClient } from '../support/sockets.js'

const answer = (verb: string) => Results.text(verb).header('x-handler', verb)

class Everything {
  @Get('/all') get() {
    return answer('GET')
  }
  @Post('/all') post() {
    return answer('POST')
  }
  @Put('/all') put() {
    return answer('PUT')
  }
  @Delete('/all') delete() {
    return answer('DELETE')
  }
  @Patch('/all') patch() {
    return answer('PATCH')
  }
  @Head('/all') head() {
    return answer('HEAD')
  }
  @Options('/all') options() {
    return answer('OPTIONS')
  }
  @Trace('/all') trace() {
    return answer('TRACE')
  }
  @Connect('/all') static connect() {
    return answer('CONNECT')
  }
}

t.test('every verb reaches its own handler over a socket', async (t) => {
  const { port } = await listen(t, { endpoints: [Everything] })
  for (const verb of ['GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'HEAD', 'OPTIONS', 'TRACE', 'CONNECT']) {
    const client = await rawClient(port, httpRequest(`${verb} /all`, undefined, { connection: 'close' }))
    await client.closed
    t.match(client.received, new RegExp(`^HTTP/1.1 200 OK.*x-handler: ${verb}\r\n`, 's'), verb)
  }
})

t.test('a CONNECT to a path with no such endpoint is refused, and its socket closed', async (t) => {
  const { port } = await listen(t, { endpoints: [Everything] })
  const client = await rawClient(port, httpRequest('CONNECT /other'))
  await client.closed
  t.match(client.received, /^HTTP\/1.1 404/)
})

t.test('a CONNECT handler can take over the socket', async (t) => {
  @Connect('/echo')
  class Tunnel {
    handle(@Context() { request, reply }: HttpContext) {
      reply.hijack()
      request.socket.write('HTTP/1.1 200 OK\r\n\r\n')
      request.socket.pipe(request.socket)
    }
  }
  const { port } = await listen(t, { endpoints: [Tunnel] })
  const client = await rawClient(port, `${httpRequest('CONNECT /echo')}early `)
  client.socket.end('late')
  await client.closed
  t.equal(client.received, 'HTTP/1.1 200 OK\r\n\r\nearly late')
})

t.test('an instance handler gets a new instance for each request', async (t) => {
  @Get('/count')
  class Count {
    calls = 0
    async handleAsync() {
      return ++this.calls
    }
  }
  const app = await buildApp(t, { endpoints: [Count] })
  await app.inject('/count')
  t.equal((await app.inject('/count')).body, '1')
})

class Notes {
  @Get('/notes/{id:int}') get(@FromRoute('id') id: number) {
    return id
  }
  @Delete('/notes/{id:int}') remove() {}
  @Post('/notes/{slug:alpha}') post() {}
}

t.test("another verb on an endpoint's path gets 405, with the verbs that would match", async (t) => {
  const app = await buildApp(
    t,
    { endpoints: [Notes] },
    { after: (app) => void app.patch('/notes/:id', () => 'by hand') },
  )
  const wrong = await app.inject({
    method: 'PUT',
    url: '/notes/1',
    payload: '{',
    headers: { 'content-type': 'application/json' },
  })
  t.match(wrong, { statusCode: 405, headers: { 'content-type': /problem\+json/ } })
  t.equal(wrong.headers.allow, 'DELETE, GET, HEAD, PATCH')
  t.equal((await app.inject('/notes/abc')).headers.allow, 'PATCH, POST')
  t.equal((await app.inject({ method: 'PUT', url: '/notes/a1' })).statusCode, 404)
  t.equal((await app.inject({ method: 'PATCH', url: '/notes/1' })).body, 'by hand')
})

t.test("the app's own not-found handler keeps every other path", async (t) => {
  const after = (app) => void app.setNotFoundHandler((_request, reply) => reply.code(404).send('mine'))
  const app = await buildApp(t, { endpoints: [Notes] }, { after })
  t.equal((await app.inject('/elsewhere')).body, 'mine')
  t.equal((await app.inject({ method: 'PUT', url: '/notes/1' })).statusCode, 405)
})

t.test("a CONNECT to host:port is left to the app's own listener", async (t) => {
  const { app, port } = await listen(t, { endpoints: [Everything] })
  app.server.on('connect', (_request, socket) => setImmediate(() => socket.end('own tunnel')))
  const client = await rawClient(port, httpRequest(`CONNECT 127.0.0.1:${port}`))
  await client.closed
  t.equal(client.received, 'own tunnel')
})

t.test(
  'a CONNECT over HTTP/2 reaches its handler, and one with no path is refused as over HTTP/1',
  async (t) => {
    const after = (app: FastifyInstance) =>
      (app.server as unknown as Http2Server).updateSettings({ enableConnectProtocol: true })
    const { url } = await listen(t, { endpoints: [Everything] }, { server: { http2: true } as never, after })
    const session = connect(url)
    await once(session, 'remoteSettings')
    const { host } = new URL(url)
    const send = async (headers: object) => {
      const stream = session.request({ ':method': 'CONNECT', ':authority': host, ...headers }).end()
      return (await once(stream, 'response'))[0]
    }
    const [routed, tunnel] = [await send({ ':protocol': 'echo', ':path': '/all' }), await send({})]
    session.destroy()
    t.equal(routed['x-handler'], 'CONNECT')
    t.equal(tunnel[':status'], 400)

    const { port } = await listen(t, { endpoints: [Everything] })
    const client = await rawClient(port, httpRequest(`CONNECT 127.0.0.1:${port}`))
    await client.closed
    t.match(client.received, /^HTTP\/1.1 400/)
  },
)

t.test('a long answer to CONNECT is sent whole, and a client that resets does no harm', async (t) => {
  const chunk = Buffer.alloc(256 * 1024, 'x')
  const arrived = gate<Socket>()
  class Tunnel {
    @Connect('/long') long() {
      return Readable.from([chunk, chunk, chunk, 'the end'])
    }
    @Connect('/held') held(@Context() { request, reply }: HttpContext) {
      reply.hijack()
      arrived.open(request.socket.resume())
    }
  }
  const { port } = await listen(t, { endpoints: [Tunnel] })
  const leaving = await rawClient(port, httpRequest('CONNECT /held'))
  const socket = await arrived.opened
  leaving.socket.resetAndDestroy()
  t.equal(await new Promise((resolve) => socket.on('close', resolve)), true, 'it closes with an error')

  const client = await rawClient(port, httpRequest('CONNECT /long'))
  await client.closed
  t.ok(client.received.length > 3 * chunk.length && client.received.includes('the end'))
})

t.test('a path that a hook has made malformed is not found, and is no failure', async (t) => {
  const before = (app: FastifyInstance) =>
    app.addHook('onRequest', async ({ raw }) => void (raw.url = decodeURIComponent(raw.url!)))
  const app = await buildApp(t, { endpoints: [Notes] }, { before })
  t.equal((await app.inject({ method: 'PUT', url: '/notes/100%25' })).statusCode, 404)
})
