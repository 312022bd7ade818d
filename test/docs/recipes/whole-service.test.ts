// Only in the long run, since it starts many processes.
import { setTimeout as delay } from 'node:timers/promises'
import type { FastifyInstance, InjectOptions } from 'fastify'
import { resolveService } from 'fastify-endpoints'
import pg from 'pg'
import t from 'tap'
import { postgres, startPostgres } from '../../example/support/postgres.js'
import { skipWithout } from '../../example/support/programs.js'
import { buildApp, type LogLine } from '../../support/app.js'
import { gate } from '../../support/sockets.js'
import { blocksOf } from '../pages.js'
import { filesOfRecipes, project } from './recipe.js'

const blocks = (recipe: string, language: string) =>
  blocksOf(`docs/recipes/${recipe}.md`).flatMap((block) => (block.language === language ? block.code : []))

/** Several recipes as one project, so that they share a run of the compiler. Their options add up. */
function filesOfAll(...recipes: string[]) {
  const options = recipes.flatMap((recipe) => filesOfRecipes(recipe)['src/options.ts'] ?? [])
  return {
    ...filesOfRecipes(...recipes),
    ...Object.fromEntries(options.map((code, index) => [`src/options-${index}.ts`, code])),
    'src/auth.ts': filesOfRecipes('jwt')['src/auth.ts']!,
    'src/options.ts': `${options.map((_, index) => `import options${index} from './options-${index}.js'`).join('\n')}
const all = [${options.map((_, index) => `options${index}`).join()}]
export default {
  ...Object.assign({}, ...all),
  services: all.flatMap((each: any) => each.services ?? []),
  warningsAsErrors: true,
}`,
  }
}

const documentOf = async (app: FastifyInstance, path = '/docs/json') => (await app.inject(path)).json()

await t.test('recipes that need no database', async (t) => {
  const { load, start } = project(t, {
    ...filesOfAll('configuration', 'api-versions', 'cookie-sessions'),
    'src/features/accounts.ts': filesOfRecipes('jwt')['src/features/accounts.ts']!,
  })
  Object.assign(process.env, { DATABASE_URL: 'postgres://localhost/shop', BOOKINGS_OPEN: 'false' })
  const app = await start(t)

  await t.test('validated configuration', async (t) => {
    t.strictSame((await app.inject('/booking-rules')).json(), { open: false, maxSeats: 8 })

    const { Config } = await load('src/config.ts')
    delete process.env.DATABASE_URL
    process.env.MAX_SEATS = '0'
    const failure = await start(t).catch((error) => error)
    t.match(failure.message, blocks('configuration', 'text')[0]!.trim())
    t.throws(() => new Config({ DATABASE_URL: 'mysql://me:secret@host' }), /^(?![^]*secret)[^]*DATABASE_URL/)
  })

  await t.test('two versions of an API', async (t) => {
    const get = async (url: string) => {
      const answer = await app.inject(url)
      return [answer.json(), 'sunset' in answer.headers]
    }
    t.strictSame(await get('/v1/products'), [[{ name: 'Lamp', cents: 1900 }], true])
    t.strictSame(await get('/v2/products'), [
      [{ name: 'Lamp', price: { cents: 1900, currency: 'EUR' } }],
      false,
    ])
    t.strictSame(await get('/v1/products/count'), [{ count: 1 }, true])
    t.strictSame(await get('/v2/products/count'), [{ count: 1 }, false])
    for (const [version, deprecated] of [['v1', true] as const, ['v2', undefined] as const]) {
      const { paths } = await documentOf(app, `/docs/${version}/json`)
      t.strictSame(Object.fromEntries(Object.keys(paths).map((path) => [path, paths[path].get.deprecated])), {
        [`/${version}/products`]: deprecated,
        [`/${version}/products/count`]: deprecated,
      })
    }
  })

  await t.test('cookie sessions', async (t) => {
    const { Accounts } = await load('src/features/accounts.ts')
    await (await resolveService<any>(app, Accounts)).add('reader', 'right')
    const signIn = (password: string) =>
      app.inject({ method: 'POST', url: '/session', payload: { name: 'reader', password } })
    const call = (id: string, method: 'GET' | 'DELETE' = 'GET') =>
      app.inject({ method, url: '/session', cookies: { '__Host-session': id } })

    const refused = await signIn('wrong')
    t.strictSame([refused.statusCode, refused.cookies], [401, []])
    const [cookie] = (await signIn('right')).cookies
    t.match(cookie, { name: '__Host-session', path: '/', httpOnly: true, secure: true, sameSite: 'Lax' })
    const id = cookie!.value
    t.strictSame((await call(id)).json(), { name: 'reader' })
    t.strictSame([(await app.inject('/session')).statusCode, (await call('made-up')).statusCode], [401, 401])

    const later = Date.now() + cookie!.maxAge! * 1000
    const clock = t.capture(Date, 'now', () => later)
    t.equal((await call(id)).statusCode, 401, 'the session ends with its cookie')
    clock.restore()

    t.equal((await call(id)).statusCode, 200)
    t.match(await call(id, 'DELETE'), { statusCode: 204, cookies: [{ value: /^$/, secure: true }] })
    t.equal((await call(id)).statusCode, 401, 'a copy of the cookie is worth nothing')
    t.strictSame((await documentOf(app)).paths['/session'].get.security, [{ session: [] }])
  })
})

const ON_POSTGRES = ['transactions', 'retries', 'tenants', 'etags', 'cursor-pages', 'health', 'jobs']

/** For each library, an endpoint that stores a row and then ends as its path says. */
const TRIALS = `import { Post, Results, type From } from 'fastify-endpoints'
import { sql } from 'kysely'
import type { Transaction as InDrizzle } from './drizzle-transaction.js'
import type { Transaction as InKysely } from './kysely-transaction.js'
import type { Transaction } from './transaction.js'

async function trial(ending: string, run: (statement: string) => Promise<unknown>) {
  await run("insert into stock values ('trial', 1)")
  if (ending === 'throws') throw new Error('down')
  if (ending === 'catches') await run('select 1 / 0').catch(() => {})
  if (ending === 'disconnects') await run('select pg_terminate_backend(pg_backend_pid())').catch(() => {})
  return ending === 'refuses' ? Results.conflict() : Results.noContent()
}

export class Trials {
  @Post('/pg/{ending}') pg(ending: string, tx: From<Transaction>) {
    return trial(ending, (text) => tx.query(text))
  }
  @Post('/drizzle/{ending}') drizzle(ending: string, tx: From<InDrizzle>) {
    return trial(ending, async (text) => tx.execute(text))
  }
  @Post('/kysely/{ending}') kysely(ending: string, tx: From<InKysely>) {
    return trial(ending, (text) => sql.raw(text).execute(tx))
  }
}`

await t.test('recipes on PostgreSQL', { skip: skipWithout('PostgreSQL', postgres) }, async (t) => {
  const server = await startPostgres(t)
  // The superuser sees every tenant's rows. The app connects as an ordinary role.
  const witness = new pg.Pool({ connectionString: server.url }).on('error', () => {})
  t.teardown(() => witness.end())
  const rows = async (text: string) => (await witness.query({ text, rowMode: 'array' })).rows
  const eventually = async (condition: string) => {
    while (!(await rows(`select ${condition}`))[0]![0]) await delay(20)
  }
  await witness.query(`create role shop login; grant create on schema public to shop; set role shop;
    ${ON_POSTGRES.flatMap((recipe) => blocks(recipe, 'sql')).join('')} reset role`)
  process.env.DATABASE_URL = server.url.replace('test@', 'shop@')
  t.capture(console, 'error')

  const { load } = project(t, { ...filesOfAll(...ON_POSTGRES), 'src/features/trials.ts': TRIALS })
  const { default: options } = await load('src/options.ts')
  const { Mailer } = await load('src/features/subscribers.ts')
  const { runJobs } = await load('src/worker.ts')
  const sent: string[] = []
  const slowMail = gate()
  async function send(to: string) {
    if (to.startsWith('failing')) throw new Error('No such mailbox.')
    sent.push(to)
    if (to.startsWith('slow')) await slowMail.opened
  }
  const services = [
    ...options.services,
    (await load('src/features/drizzle-transaction.ts')).drizzleProvider,
    (await load('src/features/kysely-transaction.ts')).kyselyProvider,
    { provide: Mailer, useValue: { send } },
  ]
  const auth = { authenticate: ({ headers }: any) => headers['x-user'] && { sub: headers['x-user'] } }
  const logs: LogLine[] = []
  const startInstance = () =>
    buildApp(t, { ...options, services, auth, openapi: {} }, { logs, after: runJobs })
  const app = await startInstance()
  const pool = await resolveService(app, pg.Pool)
  const post = (url: string, payload?: object, headers?: InjectOptions['headers']) =>
    app.inject({ method: 'POST', url, payload, headers })
  const statusesOf = (answers: { statusCode: number }[]) => answers.map(({ statusCode }) => statusCode)

  await t.test('a transaction for each request', async (t) => {
    await rows(`insert into stock values ('lamp', 5)`)
    const orders = await Promise.all([1, 2, 3].map(() => post('/orders', { sku: 'lamp', units: 2 })))
    t.strictSame(
      statusesOf(orders).toSorted((a, b) => a - b),
      [201, 201, 409],
    )
    t.strictSame(await rows('select units, (select count(*)::int from orders) from stock'), [[1, 2]])

    const endings = { succeeds: 204, refuses: 409, throws: 500, catches: 500, disconnects: 500 }
    for (const library of ['pg', 'drizzle', 'kysely'])
      for (const [ending, status] of Object.entries(endings)) {
        const { statusCode } = await post(`/${library}/${ending}`)
        const stored = await rows(`delete from stock where sku = 'trial' returning sku`)
        t.strictSame(
          { statusCode, stored: stored.length, checkedOut: pool.totalCount - pool.idleCount },
          { statusCode: status, stored: Number(status === 204), checkedOut: 0 },
          `${library} ${ending}`,
        )
      }
  })

  await t.test('tenants', async (t) => {
    await rows(`insert into members values ('north', 'both'), ('south', 'both'), ('north', 'one')`)
    const add = (tenant: string, user: string) =>
      post(`/tenants/${tenant}/projects`, { name: tenant }, { 'x-user': user, 'idempotency-key': 'same' })
    const list = (tenant: string, user = '') =>
      app.inject({ url: `/tenants/${tenant}/projects`, headers: { 'x-user': user } })

    const [north, south] = [(await add('north', 'both')).json(), (await add('south', 'both')).json()]
    t.strictSame((await add('north', 'both')).json(), north, 'a retry gets the first answer')
    t.strictSame((await list('north', 'one')).json(), [{ id: north.id, name: 'north' }])
    t.strictSame((await list('south', 'both')).json(), [{ id: south.id, name: 'south' }])
    const refused = [list('south', 'one'), add('south', 'one'), list('nowhere', 'one'), list('north')]
    t.strictSame(statusesOf(await Promise.all(refused)), [404, 404, 404, 401])
    t.strictSame(await rows('select tenant from projects order by 1'), [['north'], ['south']])

    t.strictSame((await pool.query('select * from projects')).rows, [], 'no tenant, no rows')
    await t.rejects(
      pool.query(`insert into projects (name) values ('stray')`),
      /row-level security|app\.tenant/,
    )
    const { parameters, responses } = (await documentOf(app)).paths['/tenants/{tenant}/projects'].get
    t.strictSame([parameters[0].name, 404 in responses], ['tenant', true])

    await rows('alter role shop bypassrls')
    t.equal((await list('north', 'one')).statusCode, 500, 'a role that would see every tenant is refused')
    await rows('alter role shop nobypassrls')

    await rows(`delete from members where tenant = 'north'`)
    t.strictSame(
      statusesOf([await list('north', 'both'), await add('north', 'both')]),
      [404, 201],
      'one who has left can only replay their own request',
    )
  })

  await t.test('safe retries in PostgreSQL', async (t) => {
    await rows(`insert into members values ('west', 'eager')`)
    const headers = { 'x-user': 'eager', 'idempotency-key': 'once' }
    const add = (name: string, to = app) =>
      to.inject({ method: 'POST', url: '/tenants/west/projects', payload: { name }, headers })
    const names = async () =>
      (await rows(`select name from projects where tenant = 'west' order by 1`)).flat()

    t.equal((await add('\0')).statusCode, 500, 'a failure leaves the key free')
    const holder = await witness.connect()
    await holder.query('begin; lock table projects')
    const first = add('first')
    await eventually('exists (select from pg_locks where not granted)')
    const other = await startInstance()
    t.match(await add('first', other), { statusCode: 409, headers: { 'retry-after': '1' } })
    await holder.query('commit')
    holder.release()

    t.equal((await first).statusCode, 201)
    const repeat = await add('first', other)
    t.strictSame([repeat.statusCode, repeat.json()], [201, (await first).json()])
    t.equal((await add('second', other)).statusCode, 422)
    t.strictSame(await names(), ['first'])

    await rows('update idempotency_keys set expires_at = now()')
    t.equal((await add('second')).statusCode, 201, 'an expired key can be used again')
    t.strictSame(await names(), ['first', 'second'])
  })

  await t.test('ETag and If-Match', async (t) => {
    const [[id]] = (await rows(`insert into articles (text) values ('first') returning id`)) as [[string]]
    const url = `/articles/${id}`
    const read = (tag: string) => app.inject({ url, headers: { 'if-none-match': tag } })
    const write = (tag?: string) =>
      app.inject({ method: 'PUT', url, payload: { text: 'next' }, headers: tag ? { 'if-match': tag } : {} })

    const first = await app.inject(url)
    t.strictSame([first.json(), first.headers.etag], [{ id, text: 'first' }, '"1"'])
    for (const tag of ['"1"', 'W/"1"', '"0", "1"', '*']) {
      const { statusCode, body, headers } = await read(tag)
      t.strictSame(
        [statusCode, body, headers.etag, headers['content-type']],
        [304, '', '"1"', undefined],
        tag,
      )
    }
    t.strictSame(statusesOf([await write(), await write('"0"'), await write('W/"1"')]), [428, 412, 412])

    const racing = await Promise.all([1, 2, 3, 4].map(() => write('"1"')))
    t.strictSame(
      statusesOf(racing).toSorted((a, b) => a - b),
      [200, 412, 412, 412],
    )
    t.match(await read('"1"'), { statusCode: 200, headers: { etag: '"2"' } })
    t.match(await write('*'), { statusCode: 200, headers: { etag: '"3"' } })
    const { get, put } = (await documentOf(app)).paths['/articles/{id}']
    t.strictSame(Object.keys(put.responses), ['200', '400', '404', '412', '428', '4XX'])
    t.strictSame(get.responses[304], { description: 'Not Modified' })

    await rows('delete from articles')
    t.strictSame(statusesOf([await read('*'), await write('*')]), [404, 404])
  })

  await t.test('cursor pages', async (t) => {
    // Pairs share their time, and all are within a few milliseconds.
    await rows(`insert into messages (sent, text)
      select now() - interval '400 microseconds' * (n / 2), n from generate_series(1, 9) n`)
    const expected = (await rows('select text from messages order by sent desc, id desc')).flat()
    const pages: string[][] = []
    let cursor: string | undefined
    do {
      const page = (
        await app.inject({ url: '/messages', query: { limit: '3', ...(cursor && { cursor }) } })
      ).json()
      pages.push(page.items.map(({ text }: any) => text))
      cursor = page.nextCursor
      await rows(`insert into messages (text) values ('newer')`)
    } while (cursor)
    t.strictSame(pages, [expected.slice(0, 3), expected.slice(3, 6), expected.slice(6)])

    const encoded = (text: string) => Buffer.from(text).toString('base64url')
    const cursors = ['!', encoded('nonsense'), encoded('2024-01-01T00:00:00Z 7')]
    const answers = await Promise.all(
      cursors.map((cursor) => app.inject({ url: '/messages', query: { cursor } })),
    )
    t.strictSame(statusesOf(answers), [400, 400, 400])
    t.equal(answers[1]!.json().detail, 'query "cursor": Not a cursor')
    t.match((await documentOf(app)).paths['/messages'].get.parameters[0], {
      name: 'cursor',
      schema: { type: 'string' },
    })
  })

  await t.test('scheduled and queued jobs', async (t) => {
    await rows(`insert into subscribers values ('old@example.com', now() - interval '8 days')`)
    const emails = ['failing', 'a', 'b', 'c', 'd'].map((name) => `${name}@example.com`)
    for (const email of [...emails, 'a@example.com'])
      t.equal((await post('/subscribers', { email })).statusCode, 202)
    t.strictSame(sent, [], 'an app that does not listen runs no jobs')

    const workers = [await startInstance(), await startInstance()]
    await Promise.all(workers.map((worker) => worker.listen({ host: '127.0.0.1', port: 0 })))
    await eventually('not exists (select from jobs where due <= now())')
    t.strictSame(sent.toSorted(), emails.slice(1), 'each job ran once')
    t.strictSame(await rows('select email from subscribers where invited is null'), [[emails[0]]])
    t.strictSame(await rows(`select from subscribers where email like 'old%'`), [])
    t.strictSame(
      await rows(
        'select task, failures, ceil(extract(epoch from due - now()) / 60)::int from jobs order by id',
      ),
      [
        ['purge', 0, 60],
        ['invite', 1, 1],
      ],
    )
    t.ok(logs.some(({ msg, err }) => msg === 'Job 2 (invite) failed' && err?.message === 'No such mailbox.'))

    await post('/subscribers', { email: 'slow@example.com' })
    while (sent.length < 5) await delay(20)
    await Promise.all(workers.map((worker) => worker.close()))
    slowMail.open()
    t.strictSame(
      await rows(`select failures from jobs where input->>'email' like 'slow%' for update nowait`),
      [[0]],
      'shutdown leaves a job that has not ended to another instance',
    )
  })

  await t.test('health and readiness', async (t) => {
    const probe = async () =>
      statusesOf([await app.inject('/health/live'), await app.inject('/health/ready')])
    logs.length = 0
    t.strictSame([await probe(), logs], [[200, 200], []])

    const held = await Promise.all(Array.from({ length: pool.options.max }, () => pool.connect()))
    t.strictSame(await probe(), [200, 503], 'the pool is all used')
    for (const client of held) client.release()

    await server.stop()
    t.strictSame(await probe(), [200, 503], 'the database is down')
    await server.startAgain()
    t.strictSame(await probe(), [200, 200])
  })
})
