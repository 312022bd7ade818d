import { sql } from 'drizzle-orm'
import t from 'tap'
import { connect } from '../../example-app/database/postgres-server.js'
import { Session } from '../../example-app/database/session.js'
import { postgres, startPostgres } from './support/postgres.js'
import { skipWithout } from './support/programs.js'

/** Ends a process without letting the event loop turn, so that the pool cannot notice. */
function endUnnoticed(pid: number) {
  const pause = new Int32Array(new SharedArrayBuffer(4))
  try {
    for (process.kill(pid, 'SIGTERM'); process.kill(pid, 0);) Atomics.wait(pause, 0, 0, 5)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error
  }
}

const skip = skipWithout('PostgreSQL', postgres)

await t.test('a connection that is lost as a transaction begins is replaced', { skip }, async (t) => {
  const database = connect((await startPostgres(t)).url)
  const session = new Session(database)
  const backend = async () => {
    const { rows } = (await session.queries.execute(sql`select pg_backend_pid() as pid`)) as {
      rows: [{ pid: number }]
    }
    return rows[0].pid
  }
  const lost = await session.transaction(backend)
  endUnnoticed(lost)
  await t.rejects(session.transaction(backend), /begin/)
  t.not(await session.transaction(backend), lost)
  await t.resolves(database.close(), 'closing does not wait for it')
})
