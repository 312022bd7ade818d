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
import { httpRequest, rawClient } from '../support/sockets.js'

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
