import { sql } from 'drizzle-orm'
import { drizzle, NodePgDatabase } from 'drizzle-orm/node-postgres'
import {
  Binder,
  From,
  FromRoute,
  FromServices,
  Post,
  Produces,
  provider,
  resolveService,
  Results,
  Service,
  ServiceScopes,
  Signal,
  Timeout,
  Use,
  UseFilters,
  type FilterContext,
  type FilterNext,
} from 'fastify-endpoints'
import { Kysely, PostgresDialect, sql as kyselySql } from 'kysely'
import pg from 'pg'
import t, { type Test } from 'tap'
import * as z from 'zod'
import { PACKAGES, Project } from '../compiler/project.js'
import { postgres, startPostgres } from '../example/support/postgres.js'
import { skipWithout } from '../example/support/programs.js'
import { listen } from '../support/app.js'
import { gate, httpRequest, rawClient, until } from '../support/sockets.js'
import { namedFilesOf } from './pages.js'

type Run = (statement: string) => Promise<unknown>

/** Each library's own transaction, around work that runs statements in it. */
const LIBRARIES: Record<string, (pool: pg.Pool, work: (run: Run) => Promise<void>) => Promise<void>> = {
  Drizzle: (pool, work) => drizzle(pool).transaction((tx) => work(async (text) => tx.execute(sql.raw(text)))),
  Kysely: (pool, work) =>
    new Kysely({ dialect: new PostgresDialect({ pool }) })
      .transaction()
      .execute((tx) => work((text) => kyselySql.raw(text).execute(tx))),
}

/** An app whose one endpoint stores a row named after the stage at which it is told to fail. */
async function shop(t: Test, url: string, library: string) {
  const pool = new pg.Pool({ connectionString: url, max: 3, application_name: 'shop' })
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))
  const [stored, resume] = [new Set<string>(), gate()]
  t.teardown(() => resume.open())

  @Binder()
  class Transaction {
    bind(@FromServices(pg.Pool) given: pg.Pool, @Use() use: Use<Run>) {
      return LIBRARIES[library]!(given, async (run) => {
        await use(run)
        if (stored.has('caught-and-checked')) await run('select 1')
      })
    }
  }
  @Service({ lifetime: 'scoped' })
  class Store {
    constructor(@From(Transaction) readonly run: Run) {}
    async add(name: string) {
      await this.run(`insert into rows values ('${name}')`)
      stored.add(name)
    }
  }
  @Binder()
  class Stage {
    async bind(@FromRoute('stage', z.string()) stage: string, @FromServices(Store) store: Store) {
      await store.add(stage)
      if (stage === 'binder-throws') throw new Error('down')
      return stage === 'binder-refuses' ? Results.notFound() : stage
    }
  }
  class Audit {
    constructor(@From(Stage) private readonly stage: string) {}
    async invoke(_context: FilterContext, next: FilterNext) {
      if (this.stage === 'filter-refuses') return Results.forbidden()
      const result = await next()
      if (this.stage === 'filter-throws') throw new Error('down')
      return result
    }
  }
  @Produces(201, z.object({ stage: z.string() }))
  @UseFilters(Audit)
  class Save {
    @Post('/{stage}')
    async save(
      @From(Stage) stage: string,
      @FromServices(Store) store: Store,
      @Signal() signal: AbortSignal,
    ): Promise<any> {
      if (stage === 'handler-throws') throw new Error('down')
      if (stage === 'handler-refuses') return Results.conflict()
      if (stage === 'misfit') return Results.created('/rows', { stage: 1 })
      if (stage === 'statement') await store.run('select 1 / 0')
      if (stage.startsWith('caught')) await store.run('select 1 / 0').catch(() => {})
      if (stage === 'connection')
        await store.run('select pg_terminate_backend(pg_backend_pid())').catch(() => {})
      // The constraint is deferred, so it is the commit that fails.
      if (stage === 'commit') await store.add(stage)
      if (stage.startsWith('left')) await until(() => signal.aborted)
      if (stage === 'left-and-heeded') signal.throwIfAborted()
      if (stage.endsWith('waits')) await resume.opened
      return Results.created('/rows', { stage })
    }

    @Post('/timed/{stage}')
    @Timeout(500)
    async saveLate(@FromServices(Store) store: Store) {
      await resume.opened
      await store.add('after-the-timeout')
      return { stage: 'late' }
    }
  }
  const services = [provider({ provide: pg.Pool, useFactory: () => pool, dispose: () => pool.end() })]
  const { app, url: address, port } = await listen(t, { endpoints: [Save], services })
  return {
    app,
    pool,
    stored,
    resume,
    Store,
    post: (path: string) => fetch(`${address}/${path}`, { method: 'POST' }),
    /** Posts, and leaves once the row has been written. */
    leave: async (stage: string) => {
      const { socket } = await rawClient(port, httpRequest(`POST /${stage}`))
      await until(() => stored.has(stage))
      socket.destroy()
    },
    checkedOut: () => pool.totalCount - pool.idleCount,
  }
}

await t.test('transactions on PostgreSQL', { skip: skipWithout('PostgreSQL', postgres) }, async (t) => {
  const { url } = await startPostgres(t)
  const witness = new pg.Client(url)
  await witness.connect()
  t.teardown(() => witness.end())
  await witness.query('create table rows (name text unique deferrable initially deferred)')
  /** The rows that are committed. They are deleted, for the next case. */
  const committed = async () =>
    (await witness.query('delete from rows returning name')).rows.map(({ name }) => String(name)).sort()
  const openTransactions = async () =>
    (
      await witness.query(
        `select from pg_stat_activity where application_name = 'shop' and xact_start is not null`,
      )
    ).rowCount

  for (const library of Object.keys(LIBRARIES)) {
    await t.test(`${library}: what the caller is told agrees with the database`, async (t) => {
      const { post, checkedOut, stored } = await shop(t, url, library)
      const statuses = {
        success: 201,
        'binder-refuses': 404,
        'binder-throws': 500,
        'filter-refuses': 403,
        'filter-throws': 500,
        'handler-refuses': 409,
        'handler-throws': 500,
        statement: 500,
        misfit: 500,
        commit: 500,
        connection: 500,
      }
      for (const [stage, status] of Object.entries(statuses)) {
        const answer = await post(stage)
        const isSuccess = status < 400
        t.strictSame(
          [stored.has(stage), answer.status, answer.headers.has('location'), checkedOut(), await committed()],
          [true, status, isSuccess, 0, isSuccess ? [stage] : []],
          stage,
        )
      }
      // More requests than the pool has connections.
      const answers = await Promise.all(Object.keys(statuses).map(post))
      t.strictSame(
        answers.map(({ status }) => status),
        Object.values(statuses),
      )
      t.strictSame([await committed(), checkedOut(), await openTransactions()], [['success'], 0, 0])
    })

    await t.test(
      `${library}: after a timeout nothing is committed, also not what the handler writes later`,
      async (t) => {
        const { post, checkedOut, stored, resume } = await shop(t, url, library)
        await post('warm-up').then(committed)
        t.equal((await post('timed/timeout')).status, 503)
        t.equal(checkedOut(), 1, 'the handler still has its connection')
        resume.open()
        await until(() => checkedOut() === 0)
        t.strictSame(
          [stored.has('after-the-timeout'), await committed(), await openTransactions()],
          [true, [], 0],
        )
      },
    )

    await t.test(`${library}: a failed statement that is caught shows only as the manual says`, async (t) => {
      const { post } = await shop(t, url, library)
      const statuses = [(await post('caught')).status, (await post('caught-and-checked')).status]
      t.strictSame([statuses, await committed()], [[library === 'Drizzle' ? 201 : 500, 500], []])
    })

    await t.test(`${library}: when the client leaves, the handler decides`, async (t) => {
      const { leave, checkedOut } = await shop(t, url, library)
      await leave('left-and-heeded')
      await leave('left')
      await until(() => checkedOut() === 0)
      t.strictSame([await committed(), await openTransactions()], [['left'], 0])
    })

    await t.test(`${library}: shutdown lets requests and jobs commit`, async (t) => {
      const { app, pool, post, leave, stored, resume, Store } = await shop(t, url, library)
      const answer = post('stays-and-waits')
      await leave('left-and-waits')
      const job = (await resolveService(app, ServiceScopes)).run(async (get) => {
        await (await get(Store)).add('job')
        await resume.opened
      })
      await until(() => stored.size === 3)
      const closed = app.close()
      await until(() => !app.server.listening)
      resume.open()
      await Promise.all([closed, job])
      t.equal((await answer).status, 201)
      t.strictSame([await committed(), pool.totalCount], [['job', 'left-and-waits', 'stays-and-waits'], 0])
    })

    await t.test(`${library}: shutdown rolls back a handler that does not end`, async (t) => {
      const { app, pool, leave } = await shop(t, url, library)
      await leave('left-and-waits')
      await app.close()
      t.strictSame([await committed(), pool.totalCount, await openTransactions()], [[], 0, 0])
    })
  }

  await t.test("the manual's tenant, transaction and loader", async (t) => {
    const project = new Project(t, namedFilesOf('docs/binders.md'), [
      ...PACKAGES,
      'drizzle-orm',
      'pg',
      '@types/pg',
    ])
    await witness.query(
      'create table bookings (id int primary key, tenant text not null, seats int not null)',
    )
    await witness.query(`insert into bookings values (1, 'acme', 2)`)
    const pool = new pg.Pool({ connectionString: url })
    t.teardown(() => pool.end())
    const services = [{ provide: NodePgDatabase, useValue: drizzle(pool) }]
    await project.bothWays(t, { services, warningsAsErrors: true }, async (t, app) => {
      const change = async (tenant: string, seats: number) => {
        const request = {
          method: 'PATCH',
          url: '/bookings/1',
          headers: { 'x-tenant': tenant },
          payload: { seats },
        } as const
        const { statusCode } = await app.inject(request)
        return [statusCode, (await witness.query('select seats from bookings')).rows[0].seats]
      }
      t.strictSame(await change('ACME', 4), [200, 4])
      t.strictSame(await change('acme', 9), [409, 4])
      t.strictSame(await change('other', 1), [404, 4])
      const { parameters, responses } = (await app.inject('/docs/json')).json().paths['/bookings/{bookingId}']
        .patch
      t.strictSame(
        parameters.map(({ name }: any) => name),
        ['bookingId', 'x-tenant'],
      )
      t.strictSame(Object.keys(responses), ['200', '400', '404', '409', '4XX'])
    })
  })
})
