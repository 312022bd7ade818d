import { once } from 'node:events'
import { Readable } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import { Authorize, Get, resolveService, Results, Signal, Timeout, UseFilters } from 'fastify-endpoints'
import t from 'tap'
import { buildApp } from '../support/app.js'
import { serveWithScope } from '../support/scoped-endpoint.js'
import { gate, httpRequest, rawClient, until } from '../support/sockets.js'

const POST = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } }

t.test(
  'the signal of a POST with a body never aborts while the client stays, nor after the answer',
  async (t) => {
    let kept!: AbortSignal
    const { app, url } = await serveWithScope(
      t,
      async ({ signal }) => ((kept = signal), await delay(30), signal.aborted),
    )
    t.equal(await (await fetch(url, POST)).json(), false)
    await app.close()
    t.notOk(kept.aborted)
  },
)

t.test('it aborts when the client leaves, and the scope outlasts the handler', async (t) => {
  const started = gate()
  const { port, events, errors } = await serveWithScope(t, async ({ signal, events }) => {
    started.open()
    await once(signal, 'abort')
    await delay(20)
    events.push('handler ended')
    signal.throwIfAborted()
  })
  const client = await rawClient(port, httpRequest('POST /', '{}'))
  await started.opened
  client.socket.destroy()
  await until(() => events.length === 2)
  t.strictSame(events, ['handler ended', 'disposed'])
  t.strictSame(errors(), [])
})

t.test('it is aborted from the start if the client left before the handler', async (t) => {
  const arrived = gate()
  const before = (app) =>
    void app.addHook('preHandler', (_request, reply) => (arrived.open(), once(reply.raw, 'close')))
  const { port, events } = await serveWithScope(
    t,
    ({ signal, events }) => void events.push(`aborted ${signal.aborted}`),
    { before },
  )
  const client = await rawClient(port, httpRequest('POST /', '{}'))
  await arrived.opened
  client.socket.destroy()
  await until(() => events.length === 2)
  t.strictSame(events, ['aborted true', 'disposed'])
})

t.test(
  'a client that leaves during authentication or midway through its body leaves no service behind',
  async (t) => {
    for (const stage of ['authentication', 'body']) {
      const reached = gate()
      const served = await serveWithScope(t, () => t.fail('the handler ran'), {
        decorators: [Authorize()],
        options: {
          auth: {
            authenticate: async (request) => {
              await resolveService(request, served.Resource)
              reached.open()
              if (stage === 'body') return {}
              await new Promise((resolve) => request.socket.on('close', resolve))
              await delay(20)
              served.events.push('still in use')
            },
          },
        },
      })
      const client = await rawClient(served.port, httpRequest('POST /', '{', { 'content-length': 100 }))
      await reached.opened
      client.socket.destroy()
      await until(() => served.events.includes('disposed'))
      t.strictSame(served.events, stage === 'body' ? ['disposed'] : ['still in use', 'disposed'])
    }
  },
)

t.test('pipelined requests that wait their turn are aborted and disposed too', async (t) => {
  let started = 0
  const { port, events } = await serveWithScope(t, ({ signal }) => (started++, once(signal, 'abort')))
  const client = await rawClient(port, httpRequest('GET /').repeat(3))
  await until(() => started === 3)
  client.socket.destroy()
  await until(() => events.length === 3)
  t.strictSame(events, ['disposed', 'disposed', 'disposed'])
})

t.test('a handler that returns the reply does not wait for ever on a client that left', async (t) => {
  const { port, events } = await serveWithScope(t, async ({ reply }) =>
    reply.send(
      new Readable({
        read() {
          this.push(Buffer.alloc(65_536))
        },
      }),
    ),
  )
  const client = await rawClient(port, httpRequest('GET /'))
  await until(() => client.received)
  client.socket.destroy()
  await until(() => events.length > 0)
  t.strictSame(events, ['disposed'])
})

t.test('@Timeout answers 503 and aborts the signal, for a POST with a body too', async (t) => {
  const late = new Readable({ read() {} })
  const { url, events, errors } = await serveWithScope(
    t,
    async ({ signal, reply, events }) => {
      await once(signal, 'abort')
      reply.send('too late')
      events.push(signal.reason.name)
      return Results.stream(late)
    },
    { decorators: [Timeout(20)], before: (app) => void app.addHook('onSend', () => delay(10)) },
  )
  const response = await fetch(url, POST)
  t.match(await response.json(), { status: 503, detail: /20 ms/ })
  await until(() => events.length === 2)
  t.strictSame(events, ['TimeoutError', 'disposed'])
  t.ok(late.destroyed, 'the late result is closed')
  t.strictSame(errors(), [])
})

t.test('a handler does not start once its 503 has gone', async (t) => {
  const [answered, passedOn] = [gate(), gate()]
  const slow = UseFilters(async (_context, next) => (await answered.opened, next().finally(passedOn.open)))
  const { url, events, errors } = await serveWithScope(t, ({ events }) => events.push('started'), {
    decorators: [Timeout(5), slow],
  })
  t.equal((await fetch(url)).status, 503)
  answered.open()
  await passedOn.opened
  await until(() => events.includes('disposed'))
  t.strictSame(events, ['disposed'])
  t.strictSame(errors(), [])
})

t.test('@Timeout does not cut a stream that began in time', async (t) => {
  const { url } = await serveWithScope(
    t,
    async ({ signal }) =>
      (async function* () {
        yield await delay(60, 'aborted: ')
        yield String(signal.aborted)
      })(),
    { decorators: [Timeout(20)] },
  )
  t.equal(await (await fetch(url)).text(), 'aborted: false')
})

t.test('closing the app lets a request in flight finish, then drops its connection', async (t) => {
  const [started, closing] = [gate(), gate()]
  const { app, port, events } = await serveWithScope(
    t,
    async () => (started.open(), await closing.opened, delay(20, 'done')),
    {
      before: (app) => void app.addHook('preClose', async () => closing.open()),
    },
  )
  const client = await rawClient(port, httpRequest('GET /'))
  await started.opened
  await app.close()
  await client.closed
  t.match(client.received, /200 OK.*done$/s)
  t.strictSame(events, ['disposed'])
})

t.test('closing the app disposes under a handler that never ends', async (t) => {
  const { app, url, events } = await serveWithScope(t, () => new Promise(() => {}), {
    decorators: [Timeout(5)],
  })
  t.equal((await fetch(url)).status, 503)
  await app.close()
  t.strictSame(events, ['disposed'])
})

t.test('with forceCloseConnections, closing the app aborts the requests in flight', async (t) => {
  const started = gate()
  const { app, port, events } = await serveWithScope(
    t,
    async ({ signal, events }) => (started.open(), await once(signal, 'abort'), void events.push('aborted')),
    { server: { forceCloseConnections: true } },
  )
  await rawClient(port, httpRequest('POST /', '{}'))
  await started.opened
  await app.close()
  t.strictSame(events, ['aborted', 'disposed'])
})

t.test('a request has one signal, however often it is bound', async (t) => {
  class Twice {
    @Get('/') handle(@Signal() first: AbortSignal, @Signal() second: AbortSignal) {
      return first === second
    }
  }
  const app = await buildApp(t, { endpoints: [Twice] })
  t.equal((await app.inject('/')).json(), true)
})

t.test('a handler that has answered in time may go on past its timeout', async (t) => {
  const { url, events } = await serveWithScope(
    t,
    async ({ reply, signal, events }) => {
      reply.send('early')
      await delay(10)
      events.push(`aborted ${signal.aborted}`)
    },
    { decorators: [Timeout(1)] },
  )
  t.equal(await (await fetch(url)).text(), 'early')
  await until(() => events.length === 2)
  t.strictSame(events, ['aborted false', 'disposed'])
})
