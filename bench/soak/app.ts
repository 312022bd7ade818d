// The app under the soak. It counts what it opens and closes, and shows that at /ledger.
import { once } from 'node:events'
import { setImmediate as nextTurn } from 'node:timers/promises'
import Fastify, { errorCodes, type FastifyInstance } from 'fastify'
import {
  Authorize,
  Binder,
  CurrentUser,
  endpointsPlugin,
  From,
  FromBody,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  FromServices,
  Get,
  HttpContext,
  Post,
  Produces,
  RawBody,
  Results,
  Service,
  ServiceScopes,
  Signal,
  Timeout,
  Uploads,
  Use,
  type AuthOptions,
  type HttpResult,
  type Principal,
} from 'fastify-endpoints'
import { idempotency, Idempotent } from 'fastify-endpoints/idempotency'
import { logEndpoints, MemoryLogStore } from 'fastify-endpoints/system'
import { z } from 'zod'

const ledger = {
  servicesMade: 0,
  servicesDisposed: 0,
  streamsOpened: 0,
  streamsClosed: 0,
  transactionsBegun: 0,
  transactionsEnded: 0,
  /** Unhandled rejections, process warnings, second disposals, uses after disposal and wrong commits. */
  faults: [] as string[],
}
export type Ledger = typeof ledger

function fault(cause: unknown): void {
  if (ledger.faults.length < 10) ledger.faults.push(String(cause))
}
process.on('unhandledRejection', fault).on('warning', fault)

@Service({ lifetime: 'scoped' })
class Session {
  private isDisposed = false
  constructor(@FromServices(HttpContext) private readonly context: HttpContext) {
    ledger.servicesMade++
  }

  caller(): unknown {
    if (this.isDisposed) fault('A service was used after its disposal.')
    return this.context.request.headers['x-user']
  }

  async dispose(): Promise<void> {
    if (this.isDisposed) fault('A service was disposed twice.')
    this.isDisposed = true
    await nextTurn()
    ledger.servicesDisposed++
  }
}

async function* counted<Item>(item: Item, count: number, session: Session): AsyncGenerator<Item> {
  ledger.streamsOpened++
  try {
    for (let sent = 0; sent < count; sent++) yield await nextTurn(item)
  } finally {
    session.caller()
    ledger.streamsClosed++
  }
}

const Item = z.object({ id: z.int(), name: z.string().min(1) })
const Upload = z.object({ width: z.int(), file: z.file().optional() })
const video = new Blob(['0123456789'.repeat(100_000)])

class Soaked {
  constructor(@FromServices(Session) private readonly session: Session) {}

  @Get('/items/{id:int}')
  @Produces(200, Item)
  item(
    @FromRoute('id', z.int()) id: number,
    @FromQuery('name', z.string()) name: string,
  ): z.infer<typeof Item> {
    const row = { id, name, secret: 'trimmed' }
    return row
  }

  @Post('/items')
  create(@FromBody(Item) item: z.infer<typeof Item>): HttpResult {
    return Results.created(`/items/${item.id}`, item)
  }

  @Get('/me')
  @Authorize({ roles: ['member'] })
  async me(@CurrentUser() user: Principal): Promise<unknown[]> {
    await nextTurn()
    return [user.name, this.session.caller()]
  }

  @Get('/reports')
  @Authorize({ schemes: ['key', 'bearer'], scopes: ['read'] })
  reports(@CurrentUser() user: Principal): string {
    return user.name
  }

  @Get('/busy')
  busy(): Error {
    return new errorCodes.FST_ERR_HANDLER_TIMEOUT(1, '/busy')
  }

  @Post('/uploads')
  upload(@FromForm(Upload) { width, file }: z.infer<typeof Upload>): number[] {
    return [width, file?.size ?? 0]
  }

  @Post('/notes')
  note(@FromBody(z.string(), { contentType: 'text/plain' }) note: string): string {
    return note
  }

  @Post('/hooks')
  hook(
    @FromBody(Item, { contentType: ['application/json', 'application/x-www-form-urlencoded', 'text/csv'] })
    item: z.infer<typeof Item>,
    @RawBody() bytes: Buffer,
  ): number[] {
    return [item.id, bytes.length]
  }

  @Post('/files')
  @Uploads({ fileSize: 1_200_000, tempDir: process.env.UPLOADS_DIR! })
  async file(@FromBody(z.file()) file: File): Promise<number> {
    return (await file.arrayBuffer()).byteLength
  }

  @Get('/events')
  events(@FromQuery('count', z.int()) count: number): HttpResult {
    return Results.events(counted({ data: 'tick' }, count, this.session))
  }

  @Get('/download')
  download(@FromQuery('count', z.int()) count: number): HttpResult {
    return Results.file(counted('x'.repeat(4096), count, this.session), { name: 'x.txt' })
  }

  @Get('/lines')
  @Produces(200, Item, { contentType: 'application/jsonl' })
  lines(@FromQuery('count', z.int()) count: number): HttpResult {
    return Results.lines(counted({ id: 1, name: 'n1', secret: 'trimmed' }, count, this.session))
  }

  @Get('/video')
  video(): HttpResult {
    return Results.file(video, { etag: 'v1', inline: true })
  }

  @Get('/wait')
  async wait(@Signal() signal: AbortSignal): Promise<void> {
    if (!signal.aborted) await once(signal, 'abort')
    this.session.caller()
  }

  @Get('/late')
  @Timeout(5)
  late(@Signal() signal: AbortSignal): Promise<void> {
    return this.wait(signal)
  }

  @Get('/fail')
  fail(): Promise<void> {
    return Promise.reject(new Error('Failed on purpose.'))
  }
}

@Binder()
class Tenant {
  bind(@FromHeader('x-tenant', z.string()) name: string): string | HttpResult {
    return name.startsWith('t') ? name : Results.notFound()
  }
}

const Ending = z.enum(['success', 'refusal', 'error', 'misfit', 'commit'])

/** What a transaction has done. A handler says here how it is going to end. */
interface Work {
  ending?: z.infer<typeof Ending> | 'timeout'
}

@Binder()
class Transaction {
  async bind(@Use() use: Use<Work>): Promise<void> {
    const work: Work = {}
    ledger.transactionsBegun++
    const isCommitted = await use(work).then(
      () => true,
      () => false,
    )
    await nextTurn()
    ledger.transactionsEnded++
    if (isCommitted !== (work.ending === 'success' || work.ending === 'commit'))
      fault(`A transaction that ended in ${work.ending} was ${isCommitted ? 'committed' : 'rolled back'}.`)
    if (work.ending === 'commit') throw new Error('The commit failed on purpose.')
  }
}

class Transacted {
  constructor(
    @From(Transaction) private readonly work: Work,
    @FromServices(Session) private readonly session: Session,
  ) {}

  @Post('/bookings')
  @Idempotent({ required: false })
  @Produces(200, Item)
  async book(
    @From(Tenant) tenant: string,
    @FromQuery('ending', Ending) ending: z.infer<typeof Ending>,
  ): Promise<z.infer<typeof Item> | Results.Conflict> {
    this.work.ending = await nextTurn(ending)
    this.session.caller()
    if (ending === 'error') throw new Error('Failed on purpose.')
    return ending === 'refusal' ? Results.conflict() : { id: 1, name: ending === 'misfit' ? '' : tenant }
  }

  @Get('/bookings/wait')
  async wait(@Signal() signal: AbortSignal): Promise<void> {
    if (!signal.aborted) await once(signal, 'abort')
    this.work.ending = 'success'
  }

  @Get('/bookings/late')
  @Timeout(5)
  async late(@Signal() signal: AbortSignal): Promise<void> {
    await this.wait(signal)
    this.work.ending = 'timeout'
  }

  @Post('/jobs')
  static job(@FromServices(ServiceScopes) scopes: ServiceScopes): Promise<void> {
    return scopes.run(async (get) => {
      const work = await get(From(Transaction))
      work.ending = 'success'
    })
  }
}

const authenticate: AuthOptions['authenticate'] = async ({ headers: { 'x-user': id, 'x-role': role } }) =>
  typeof id === 'string' ? { id: 1, name: id, roles: [String(role)] } : undefined

export default async function createApp(): Promise<FastifyInstance> {
  const store = new MemoryLogStore({ maxEntries: 200 })
  const app = Fastify({ logger: { level: 'warn', stream: store }, bodyLimit: 16_384 })
  app.get('/ledger', () => ledger)
  app.addContentTypeParser('text/csv', { parseAs: 'string' }, (_request, row, done) => {
    const [id, name] = String(row).split(',')
    done(null, { id: Number(id), name })
  })
  await app.register(endpointsPlugin, {
    endpoints: [Soaked, Transacted, logEndpoints({ store, authorize: false })],
    services: idempotency({ owner: () => 'soak', maxAnswers: 100 }),
    uploads: { fileSize: 65_536 },
    trustErrorStatus: false,
    formatProblem: async (problem, _request, { code }) => Results.problem({ ...problem, code }),
    auth: {
      authenticate,
      authenticators: {
        bearer: authenticate,
        key: ({ headers: { 'x-key': key } }) => typeof key === 'string' && { id: 2, name: key, roles: [] },
      },
      scopes: ({ name }) => (name.startsWith('reader') ? ['read'] : []),
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        key: { type: 'apiKey', in: 'header', name: 'x-key' },
      },
    },
  })
  return app
}
