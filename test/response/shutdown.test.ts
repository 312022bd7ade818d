import dns from 'node:dns'
import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import { Connect, FromServices, Get, Results, Service, Signal } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { buildApp, listen } from '../support/app.js'
import { gate, httpRequest, until } from '../support/sockets.js'
import { ask, protocols, serverFor, type Protocol } from './support/protocols.js'

const addresses = ['127.0.0.1', '127.0.0.2']

// Gives `localhost` two addresses, as a machine with IPv6 has.
const lookup = dns.lookup
t.intercept(dns, 'lookup', {
  value: (host: string, options: any, callback: any) =>
    host === 'localhost' && options?.all
      ? callback(
          null,
          addresses.map((address) => ({ address, family: 4 })),
        )
      : lookup(host === 'localhost' ? addresses[0]! : host, options, callback),
})

async function listenTwice(t: Test, protocol: Protocol) {
  const events: string[] = []
  const release = gate()
  @Service()
  class Pool {
    dispose() {
      events.push('disposed')
    }
  }
  class Endpoints {
    @Get('/slow')
    async slow(@FromServices(Pool) _pool: Pool) {
      events.push('started')
      await release.opened
      events.push('finished')
      return 'done'
    }

    @Get('/events')
    events(@Signal() signal: AbortSignal) {
      return Results.events(
        (async function* () {
          yield { data: await once(signal, 'abort') }
        })(),
      )
    }

    @Connect('/tunnel')
    tunnel() {
      return Results.conflict()
    }
  }
  const app = await buildApp(
    t,
    { endpoints: [Endpoints] },
    {
      server: serverFor(protocol),
      after: (app) => app.addHook('onClose', async () => void events.push('hook')),
    },
  )
  const port = Number(new URL(await app.listen({ port: 0 })).port)
  return { app, port, events, release }
}

for (const protocol of protocols) {
  for (const address of addresses) {
    t.test(
      `${protocol}: closing waits for a request on ${address}, and then for no connection`,
      async (t) => {
        const { app, port, events, release } = await listenTwice(t, protocol)
        const url = `http://${address}:${port}`
        const [slow, watching] = [ask(protocol, url, 'GET /slow'), ask(protocol, url, 'GET /events')]
        await until(() => events.length > 0 && watching.seen.body)
        const closed = app.close()
        t.equal((await watching.answer).looksWhole, true)
        await delay(100)
        release.open()
        await closed
        t.strictSame(events, ['started', 'finished', 'hook', 'disposed'])
        t.hasStrict(await slow.answer, { status: 200, body: 'done', looksWhole: true })
      },
    )
  }
}

t.test('CONNECT is answered on every address', async (t) => {
  const { port } = await listenTwice(t, 'HTTP/1.1')
  for (const address of addresses) {
    const socket = connect(port, address)
    socket.write(httpRequest('CONNECT /tunnel'))
    t.match(Buffer.concat(await socket.toArray()).toString(), /^HTTP\/1.1 409/, address)
  }
})

t.test('events that begin while the app is closing end at once', async (t) => {
  const [started, closing] = [gate(), gate()]
  class Late {
    @Get('/') async handle(@Signal() signal: AbortSignal) {
      started.open()
      await closing.opened
      return Results.events(
        (async function* () {
          yield { data: await once(signal, 'abort') }
        })(),
      )
    }
  }
  const after = (app) => void app.addHook('preClose', async () => closing.open())
  const { app, url } = await listen(t, { endpoints: [Late] }, { after })
  const answer = fetch(url)
  await started.opened
  const closed = app.close()
  const response = await answer
  t.equal(response.status, 200)
  t.notMatch(await response.text(), 'data:')
  await closed
})
