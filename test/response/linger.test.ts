import { connect } from 'node:net'
import { Results } from 'fastify-endpoints'
import t from 'tap'
import { Echo, JSON_TYPE } from '../request/body/echo.js'
import { listen } from '../support/app.js'
import { gate, httpRequest, rawClient, until } from '../support/sockets.js'

const { port } = await listen(t, { endpoints: [Echo] })

/** A client that goes on writing after the server's side has ended. */
function start(path: string, length: number) {
  const socket = connect({ port, host: '127.0.0.1', allowHalfOpen: true })
  socket.write(
    httpRequest(`POST ${path}`, undefined, { 'content-type': JSON_TYPE, 'content-length': length }),
  )
  return socket.on('error', () => {})
}

t.test('a client that sends all of too large a body before it reads still gets the 413', async (t) => {
  const body = Buffer.alloc(8_000_000, ' ')
  for (const path of ['/json', '/none']) {
    const socket = start(path, body.length)
    t.error(await new Promise((resolve) => socket.write(body, resolve)))
    t.match((await socket.toArray()).join(''), /^HTTP\/1.1 413/)
  }
})

t.test('a client that never stops sending is cut off', async (t) => {
  const socket = start('/json', 1e12)
  const sending = setInterval(() => socket.write('x'), 20)
  const hadError = await new Promise((resolve) => socket.on('close', resolve))
  clearInterval(sending)
  t.ok(hadError)
})

t.test('a refused body that has all come by the time of the answer keeps no connection open', async (t) => {
  const refused = gate()
  const formatProblem = async (problem, { raw }) => {
    refused.open()
    await until(() => raw.complete)
    return Results.problem(problem)
  }
  const served = await listen(t, { endpoints: [Echo], formatProblem }, { server: { bodyLimit: 4 } })
  const client = await rawClient(served.port, httpRequest('POST /json', '[1,2,3]').slice(0, -1))
  await refused.opened
  client.socket.write(']')
  await client.closed
  t.match(client.received, /^HTTP\/1.1 413/)
})
