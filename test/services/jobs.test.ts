import { AsyncLocalStorage } from 'node:async_hooks'
import { setTimeout as delay } from 'node:timers/promises'
import Fastify from 'fastify'
import {
  AsParameters,
  Binder,
  Context,
  From,
  FromHeader,
  FromServices,
  Get,
  HttpContext,
  NotFoundError,
  provider,
  resolveService,
  Results,
  Service,
  ServiceScopes,
  Use,
  type EndpointsOptions,
  type GetService,
} from 'fastify-endpoints'
import t, { type Test } from 'tap'
import * as z from 'zod'
import { buildApp } from '../support/app.js'
import { gate } from '../support/sockets.js'

let events: string[] = []
t.beforeEach(() => void (events = []))

@Service()
class Database {
  begun = 0
  failsToCommit = false
  dispose() {
    events.push('database closes')
  }
}

class Needs {
  @FromServices(Database) database!: Database
}

@Binder()
class Transaction {
  async bind(@AsParameters(Needs) { database }: Needs, @Use() use: Use<number>) {
    const id = ++database.begun
    try {
      await use(id)
    } catch (error) {
      events.push(`rollback ${id}`)
      throw error
    }
    if (database.failsToCommit) throw new Error('The commit failed.')
    events.push(`commit ${id}`)
  }
}

@Service({ lifetime: 'scoped' })
class Store {
  constructor(@From(Transaction) readonly tx: number) {}
  dispose() {
    events.push(`dispose ${this.tx}`)
  }
}

@Get('/')
class Work {
  async handle(@FromServices(Store) store: Store, @FromServices(ServiceScopes) scopes: ServiceScopes) {
    return [store.tx, await scopes.run((get) => get(From(Transaction)))]
  }
}

async function jobsOf(t: Test, options: EndpointsOptions = {}) {
  const app = await buildApp(t, { endpoints: [Work], ...options })
  return { app, scopes: await resolveService(app, ServiceScopes) }
}

t.test('a job has its own services, commits when it ends, and rolls back if it throws', async (t) => {
  const { scopes } = await jobsOf(t)
  const result = await scopes.run(async (get) => {
    const [one, other, tx] = await Promise.all([get(Store), get(Store), get(From(Transaction))])
    t.equal(one, other)
    return tx
  })
  t.equal(result, 1)
  const failing = scopes.run(async (get) => Promise.reject(`failed in ${(await get(Store)).tx}`))
  t.equal(await failing.catch((error) => error), 'failed in 2')
  t.strictSame(events, ['commit 1', 'dispose 1', 'rollback 2', 'dispose 2'])
})

t.test('a job that a handler starts does not join its request', async (t) => {
  const { app } = await jobsOf(t)
  t.strictSame((await app.inject('/')).json(), [1, 2])
  t.strictSame(events.slice(0, 2), ['commit 2', 'commit 1'])
})

t.test("a job does not join a transaction that is in its caller's async context", async (t) => {
  const current = new AsyncLocalStorage<string>()
  const { scopes } = await jobsOf(t)
  await current.run('of the request', async () => {
    t.equal(await scopes.run(() => current.getStore()), undefined)
    t.equal(current.getStore(), 'of the request')
  })
})

t.test("a failed commit, and a binder's answer, are the job's error", async (t) => {
  const giving = (answer: unknown): any => {
    @Binder()
    class Refusing {
      bind() {
        return answer
      }
    }
    return From(Refusing)
  }
  const { app, scopes } = await jobsOf(t)
  const missing = new NotFoundError()
  await t.rejects(
    scopes.run((get) => get(giving(Results.notFound()))),
    /Refusing.bind answered with the status 404 in a job/,
  )
  t.equal(await scopes.run((get) => get(giving(missing))).catch((error) => error), missing)
  const failed = Results.from({ ok: false, error: missing })
  t.equal(await scopes.run((get) => get(giving(failed))).catch((error) => error), missing)
  ;(await resolveService(app, Database)).failsToCommit = true
  await t.rejects(
    scopes.run((get) => get(Store)),
    /The commit failed/,
  )
})

t.test('what needs a request is refused by name, before anything is made', async (t) => {
  @Binder()
  class Tenant {
    bind(@From(Transaction) _tx: number, @FromHeader('x-tenant', z.string()) name: string) {
      return name
    }
  }
  @Service({ lifetime: 'scoped' })
  class TenantStore {
    constructor(@From(Tenant) _tenant: string) {}
  }
  @Service({ lifetime: 'scoped' })
  class Audit {
    constructor(@Context() _context: HttpContext) {}
  }
  const { scopes } = await jobsOf(t)
  const failureOf = (token: any) => scopes.run((get) => get(token)).catch((error) => error.message)
  t.equal(
    await failureOf(TenantStore),
    'Tenant needs a request for its parameter 2, and a job has none. TenantStore needs Tenant.',
  )
  t.equal(
    await failureOf(Audit),
    'Audit needs a request for its constructor parameter 1, and a job has none.',
  )
  t.equal(await failureOf(HttpContext), 'HttpContext needs a request, and a job has none.')
  t.match(await failureOf('unknown'), /ServiceScopes, its token: no service is registered for "unknown"/)
  t.strictSame(events, [])
})

t.test('a scope gives nothing once its job has ended', async (t) => {
  const { scopes } = await jobsOf(t)
  const get = await scopes.run((get): GetService => get)
  await t.rejects(get(Store), /The job has ended/)
  await scopes.run((get) => void get(Store))
  t.strictSame(events, ['commit 1', 'dispose 1'], 'what was asked for and not awaited ends too')
})

t.test(
  'closing waits for running jobs, rolls back those that take too long, and refuses new ones',
  async (t) => {
    const { app, scopes } = await jobsOf(t)
    const stuck = gate()
    const short = scopes.run(async (get) => delay(50, await get(Store)))
    await delay(5)
    const long = scopes.run((get) => get(Store).then(() => stuck.opened))
    const late = scopes.run((get) => stuck.opened.then(() => get(Database)))
    await app.close()
    t.strictSame(events, ['commit 1', 'dispose 1', 'rollback 2', 'dispose 2', 'database closes'])
    await short
    stuck.open()
    await Promise.all([
      t.rejects(long, /The app closed before the work had ended/),
      t.rejects(late, /a job gets no more services/),
    ])
    await t.rejects(
      scopes.run(() => {}),
      /The app has closed/,
    )
  },
)

t.test('resolveService gives the app its singletons, and nothing that belongs to a request', async (t) => {
  @Service({ lifetime: 'transient' })
  class Report {
    constructor(@FromServices(Store) _store: Store) {}
  }
  const { app, scopes } = await jobsOf(t)
  t.equal(await resolveService(app, Database), await scopes.run((get) => get(Database)))
  await t.rejects(resolveService(app, Store), /cannot give Store: it belongs to one request or job/)
  await t.rejects(resolveService(app, Report), /cannot give Report: it needs Store, which belongs to one/)
  await t.rejects(resolveService(Fastify(), Database), /needs endpointsPlugin/)
})

t.test('provider gives its argument back', async (t) => {
  class Mailer {
    constructor(readonly sent: number) {}
  }
  const given = provider({
    provide: Mailer,
    inject: [Database, 'offset', From(Transaction)],
    useFactory: async (database, offset: number, tx) => new Mailer(database.begun + offset + tx),
    lifetime: 'scoped',
    dispose: (mailer) => events.push(`sent ${mailer.sent}`),
  })
  t.equal(provider(given), given)
  const { scopes } = await jobsOf(t, { services: [given, { provide: 'offset', useValue: 10 }] })
  await scopes.run((get) => get(Mailer))
  t.strictSame(events, ['commit 1', 'sent 12'])
})
