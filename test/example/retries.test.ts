// Only in the long run, since it starts many processes.
import { setTimeout as delay } from 'node:timers/promises'
import pg from 'pg'
import t from 'tap'
import { migrations } from '../../example-app/database/migrations.js'
import { hashPassword } from '../../example-app/features/accounts/passwords.js'
import { until } from '../support/sockets.js'
import { Client, password } from './support/client.js'
import { postgres, startPostgres } from './support/postgres.js'
import { skipWithout } from './support/programs.js'
import { startServer } from './support/server.js'

const skip = skipWithout('PostgreSQL', postgres)
const COPIES = 50

await t.test('two instances on a database of the first release', { skip }, async (t) => {
  const { url } = await startPostgres(t)
  const sql = new pg.Client(url).on('error', () => {})
  await sql.connect()
  t.teardown(() => sql.end())
  const count = async (rows: string) =>
    Number((await sql.query(`select count(*) from ${rows}`)).rows[0].count)

  for (const statement of migrations[0]!) await sql.query(statement)
  await sql.query(
    'create table migrations (version integer primary key, applied_at timestamptz not null default now())',
  )
  await sql.query('insert into migrations values (1)')
  await sql.query("insert into users (email, password_hash) values ('old@example.com', $1)", [
    await hashPassword(password),
  ])
  await sql.query("insert into todos (owner_id, title) select id, 'From before' from users")

  const servers = await Promise.all([1, 2].map(() => startServer(t, { DATABASE_URL: url })))
  const user = await Client.logIn(servers[0]!.url, 'old@example.com')
  const create = async (server: number, key: string, title = key) => {
    const response = await fetch(`${servers[server]!.url}/api/todos`, {
      method: 'POST',
      headers: {
        authorization: `Bearer ${user.token}`,
        'content-type': 'application/json',
        'idempotency-key': key,
      },
      body: JSON.stringify({ title }),
    })
    return {
      status: response.status,
      location: response.headers.get('location'),
      body: await response.text(),
    }
  }
  const retry = async (server: number, key: string) => {
    for (;;) {
      const answer = await create(server, key)
      if (answer.status !== 409) return answer
      await delay(20)
    }
  }

  await t.test('migrate it once, and keep its data', async (t) => {
    t.equal(await count('migrations'), migrations.length)
    t.same(await user.titles(), ['From before'])
  })

  await t.test('refuse another request under a key, until that has expired', async (t) => {
    await create(0, 'reused')
    await create(0, 'forgotten')
    t.has(await create(1, 'reused', 'Another title'), { status: 422 })
    await sql.query('update idempotency_keys set expires_at = now()')
    t.has(await create(1, 'reused', 'Another title'), { status: 201 })
    t.equal(await count('idempotency_keys'), 1, 'the expired rows are gone')
  })

  await t.test('add one to-do for many copies of a request', async (t) => {
    const answers = await Promise.all(Array.from({ length: COPIES }, (_, copy) => retry(copy % 2, 'raced')))
    t.has(answers[0], { status: 201 })
    t.strictSame(answers, Array(COPIES).fill(answers[0]))
    t.equal(await count("todos where title = 'raced'"), 1)
  })

  await t.test('add one when the instance that is doing it is killed', async (t) => {
    const raced = await create(0, 'raced')
    // The copy that claims the key inserts its to-do, and then waits here to save its answer.
    await sql.query('begin; lock table idempotency_keys in share mode')
    const statuses = new Map<number, number | 'lost'>()
    const copies = Array.from({ length: COPIES }, async (_, copy) => {
      statuses.set(
        copy,
        await create(copy % 2, 'killed').then(
          ({ status }) => status,
          () => 'lost' as const,
        ),
      )
    })
    await until(() => statuses.size === COPIES - 1)
    while ((await count('pg_locks where not granted')) === 0) await delay(5)
    t.strictSame([...new Set(statuses.values())], [409], 'the others do not wait for it')

    const working = copies.findIndex((_, copy) => !statuses.has(copy))
    await servers[working % 2]!.stop('SIGKILL')
    await Promise.all(copies)
    t.equal(statuses.get(working), 'lost')
    await sql.query('commit')

    const survivor = (working + 1) % 2
    const answers = await Promise.all(copies.map(() => retry(survivor, 'killed')))
    t.has(answers[0], { status: 201 })
    t.strictSame(answers, Array(COPIES).fill(answers[0]))
    const { rows } = await sql.query("select id::int from todos where title = 'killed'")
    t.strictSame(rows, [{ id: JSON.parse(answers[0]!.body).id }])
    t.strictSame(await create(survivor, 'raced'), raced, 'an earlier answer is still there')
    t.same(servers[survivor]!.errorLines(), [])
  })
})
