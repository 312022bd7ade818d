// Tap fails a test on any unhandled rejection or uncaught exception.
import { setImmediate as tick } from 'node:timers/promises'
import t, { type Test } from 'tap'
import { gate, until } from '../support/sockets.js'
import { serveStages, stages, type Stage } from './stages.js'

type Served = Awaited<ReturnType<typeof serveStages>>

const allStages = Object.keys(stages) as Stage[]
const usualStatus = (stage: Stage) => (stages[stage] === 'error' ? 409 : 200)
const statusesIn = (text: string) =>
  [...text.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => Number(status))

async function answerOf({ send }: Served) {
  const client = await send()
  await client.closed
  return client.received
}

/** The request's services end without help, the next request is served, and the app closes. */
async function checkAftermath(t: Test, stage: Stage, served: Served) {
  const { app, made, logs } = served
  await until(() => made.every(({ disposals }) => disposals > 0))
  t.strictSame(statusesIn(await answerOf(served)), [usualStatus(stage)], 'the next request is served')
  await app.close()
  t.strictSame(new Set(made.map(({ disposals }) => disposals)), new Set([1]), 'each is disposed once')
  t.notMatch(JSON.stringify(logs), /Reply was already sent|HEADERS_SENT/)
}

const thrownValues = [new Error('secret'), 'secret', undefined, Object.create(null), Symbol('secret')]

for (const stage of allStages) {
  t.test(`whatever is thrown in ${stage} is logged, and the client gets one true answer`, async (t) => {
    for (const thrown of thrownValues) {
      const served = await serveStages(t, stage, async () => {
        await tick()
        throw thrown
      })
      const answer = await answerOf(served)
      const isMidway = stage === 'download' || stage === 'events'
      const keepsStatus = isMidway || stage === 'disposer' || stage === 'formatProblem'
      t.strictSame(statusesIn(answer), [keepsStatus ? usualStatus(stage) : 500])
      t.notMatch(answer, /secret/)
      if (isMidway) t.notMatch(answer, /\r\n0\r\n\r\n$/, 'it does not end as if whole')
      await checkAftermath(t, stage, served)
      t.ok(
        served.logs.some(({ level }) => level >= 40),
        'it is logged',
      )
    }
  })

  t.test(`a client that leaves during ${stage} leaves nothing behind`, async (t) => {
    const [reached, left] = [gate(), gate()]
    const served = await serveStages(t, stage, () => (reached.open(), left.opened))
    served.app.server.once('connection', (socket) => socket.on('close', () => setImmediate(left.open)))
    const client = await served.send()
    await reached.opened
    client.socket.resetAndDestroy()
    await left.opened
    await tick()
    await checkAftermath(t, stage, served)
    t.strictSame(
      served.logs.filter(({ level }) => level >= 50),
      [],
    )
  })

  t.test(`an app that closes during ${stage} answers, disposes and returns`, async (t) => {
    const [reached, resumed] = [gate(), gate()]
    const { app, made, send } = await serveStages(t, stage, () => (reached.open(), resumed.opened))
    const client = await send()
    await reached.opened
    const closed = app.close()
    await until(() => !app.server.listening)
    resumed.open()
    await Promise.all([closed, client.closed])
    t.strictSame(statusesIn(client.received), [usualStatus(stage)])
    t.strictSame(made, [{ disposals: 1 }, { disposals: 1 }])
  })
}
