// What lib relies on in Node that its manual does not promise. Each test names the file to mend if it fails.
import { executionAsyncResource } from 'node:async_hooks'
import { once } from 'node:events'
import { createServer, ServerResponse, type Server } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import t, { type Test } from 'tap'
import { callerFile } from '../../decorators/caller-file.js'
import { httpRequest, rawClient } from '../support/sockets.js'

/** All that a server sends for a request, once it has closed the connection. */
async function answerOf(t: Test, server: Server, request: string) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => void server.close())
  const client = await rawClient((server.address() as AddressInfo).port, request)
  await client.closed
  return client.received
}

t.test("linger.ts: the server ends a connection through the socket's own `destroySoon`", async (t) => {
  const server = createServer(({ socket }, response) => {
    socket.destroySoon = () => void socket.end(', and more')
    response.setHeader('connection', 'close').end('the answer')
  })
  t.match(await answerOf(t, server, httpRequest('GET /')), /the answer, and more$/)
})

t.test('connect.ts: a ServerResponse made by hand answers on the socket that it is assigned', async (t) => {
  const server = createServer().on('connect', (request, socket: Socket) => {
    const response = new ServerResponse(request)
    response.shouldKeepAlive = false
    response.assignSocket(socket)
    response.on('finish', () => socket.destroySoon()).end('the answer')
  })
  t.match(
    await answerOf(t, server, httpRequest('CONNECT /')),
    /^HTTP\/1\.1 200.*Connection: close.*the answer$/s,
  )
})

t.test('keep-ticks-fast.ts: in a tick, the current resource is the object that Node queued', async (t) => {
  const { callback, resource } = await new Promise<{ callback: unknown; resource: object }>((resolve) => {
    process.nextTick(function callback() {
      resolve({ callback, resource: executionAsyncResource() })
    })
  })
  t.equal(Reflect.get(resource, 'callback'), callback)
})

t.test(
  'caller-file.ts: `prepareStackTrace` is given the frames above a function, with their files',
  async (t) => {
    // oxlint-disable-next-line typescript/unbound-method -- only put back
    const { prepareStackTrace } = Error
    const holder: { stack?: unknown } = {}
    Error.prepareStackTrace = (_error, frames) => frames[0]?.getFileName()
    ;(function callee() {
      Error.captureStackTrace(holder, callee)
    })()
    const { stack } = holder
    Error.prepareStackTrace = prepareStackTrace
    t.equal(stack, import.meta.url)
  },
)

t.test('caller-file.ts: an engine that gives a stack only as text gives no file', async (t) => {
  const asText = (holder: object) => void Object.assign(holder, { stack: 'Error at a.js' })
  const captureStackTrace = Reflect.get(Error, 'captureStackTrace')
  Error.captureStackTrace = asText
  const file = callerFile(callerFile)
  Error.captureStackTrace = captureStackTrace
  t.equal(file, undefined)
})
