import { EventEmitter, once } from 'node:events'
import { Get, Signal } from 'fastify-endpoints'
import { mcpEndpoint, Tool } from 'fastify-endpoints/mcp'
import t from 'tap'
import { listen } from '../support/app.js'
import { callOf, connect, post } from './client.js'

const handlers = new EventEmitter()

@Get('/wait')
@Tool()
class Wait {
  async handle(@Signal() signal: AbortSignal) {
    handlers.emit('started', signal)
    await Promise.race([once(signal, 'abort'), once(handlers, 'release')])
    return 'done'
  }
}

const cancelOf = (requestId: number) => ({
  jsonrpc: '2.0',
  method: 'notifications/cancelled',
  params: { requestId },
})
const answeredIn = async (response: Promise<Response>) =>
  [...(await (await response).text()).matchAll(/^data: (.+)$/gm)].map(([, data]) => JSON.parse(data!).id)

// With the metadata, the status waits for the tool.
for (const resourceMetadata of [undefined, { authorization_servers: ['https://login.example'] }]) {
  await t.test(`${resourceMetadata ? 'with' : 'without'} resourceMetadata`, async (t) => {
    const { app, url } = await listen(t, {
      endpoints: [Wait, mcpEndpoint({ authorize: false, resourceMetadata })],
    })
    const mcp = `${url}/mcp`

    await t.test('a cancelled call gets no answer, and its request ends', async (t) => {
      const response = post(mcp, callOf('wait'))
      await once(handlers, 'started')
      t.equal((await post(mcp, cancelOf(1))).status, 202)
      t.strictSame(await answeredIn(response), [])
    })

    await t.test('the other calls of its batch are still answered', async (t) => {
      const signals: AbortSignal[] = []
      const started = new Promise((resolve) =>
        handlers.on('started', (signal) => signals.push(signal) === 2 && resolve(undefined)),
      )
      const response = post(mcp, [callOf('wait', 1), callOf('wait', 2)])
      await started
      handlers.removeAllListeners('started')
      await post(mcp, cancelOf(1))
      if (!signals.some(({ aborted }) => aborted)) await once(AbortSignal.any(signals), 'abort')
      handlers.emit('release')
      t.strictSame(await answeredIn(response), [2])
    })

    await t.test('the official client raises no error after it has cancelled', async (t) => {
      const { client } = await connect(t, mcp, { revision: '2025-11-25' })
      const errors: Error[] = []
      client.onerror = (error) => errors.push(error)
      const controller = new AbortController()
      const result = client.callTool({ name: 'wait' }, { signal: controller.signal })
      const [signal] = await once(handlers, 'started')
      const aborted = once(signal, 'abort')
      controller.abort()
      await t.rejects(result)
      await aborted
      await client.ping()
      t.strictSame(errors, [])
    })

    await t.test('Accept is read as HTTP defines it', async (t) => {
      const statusFor = async (accept?: string) => {
        const body = { jsonrpc: '2.0', id: 1, method: 'ping' }
        return (await app.inject({ method: 'POST', url: '/mcp', headers: accept ? { accept } : {}, body }))
          .statusCode
      }
      for (const accept of [undefined, '*/*', 'application/*, text/*;q=0.1', 'Application/JSON, */*; q=0.8'])
        t.equal(await statusFor(accept), 200, accept)
      for (const accept of ['text/html', '*/*;q=0', '*/*, text/event-stream;q=0.0'])
        t.equal(await statusFor(accept), 406, accept)
    })
  })
}
