import type { EndpointsOptions } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { buildApp, type LogLine } from '../support/app.js'
import { Project } from './project.js'

const project = new Project(t, {
  'node_modules/extras/package.json': '{ "name": "extras", "type": "module", "main": "index.js" }',
  'node_modules/extras/index.js': `
    import { FromHeader } from 'fastify-endpoints'
    export const Query = () => () => {}
    export const Region = () => FromHeader('x-region')`,
  'node_modules/extras/index.d.ts':
    'export const Query: () => ParameterDecorator, Region: () => ParameterDecorator',
  'features/plans.ts': `
    import { Query, Region } from 'extras'
    import { Delete, FromBody, FromCookie, FromHeader, FromQuery, FromServices, Get, Post } from 'fastify-endpoints'
    const Workspace = (): ParameterDecorator => () => {}
    const Trace = () => FromHeader('x-trace')
    interface Tenant { tenantId: string }
    type Current = Readonly<Tenant>
    type TenantId = string
    export class Plans {
      @Get('/1') own(@Workspace() workspace: { id: string }) { return workspace }
      @Get('/2') installed(@Query() id: string) { return id }
      @Get('/3') token(tenant: Tenant) { return tenant }
      @Post('/4') aliases(tenant?: Current, id?: TenantId) { return [tenant, id] }
      @Delete('/5') optional(why?: { reason: string }) { return why }
      @Delete('/6') partial(filter: { done?: boolean }) { return filter }
      @Get('/a') wrapped(@Trace() trace: string, @Region() region: string) { return [trace, region] }
      @Get('/b') stated(@Workspace() @FromQuery() query: Tenant, @FromServices('Tenant') tenant: Tenant) { return [query, tenant] }
      @Delete('/c') required(which: { id: string }, force?: boolean) { return [which, force] }
      @Delete('/d') body(@FromBody() why?: { reason: string }) { return why }
      @Get('/e') named(
        @FromQuery('last_name') last: string,
        @FromHeader('x-size') size: number,
        @FromCookie('dark') dark: boolean,
        @FromQuery('first_name') first?: string,
        @FromQuery('page') page = 1,
      ) { return [last, size, dark, first, page] }
    }`,
  'features/animals.ts': `
    import { EndpointGroup, Get, Post } from 'fastify-endpoints'
    export abstract class Animals { @Get() list() { return [] } }
    @EndpointGroup('/cats') export class Cats extends Animals { @Post() add() {} }
    @EndpointGroup('/dogs') export class Dogs extends Animals { @Get() override list() { return super.list() } }`,
})

const services = [
  { provide: 'Tenant', useValue: { tenantId: 'ours' } },
  { provide: 'TenantId', useValue: 'ours' },
]
const firstSentences = (lines: string[]) =>
  lines.map((line) => line.replace(/^.*warning ME\d+: /, '').replace(/\. .*/, '')).sort()

async function start(t: Test, options: EndpointsOptions) {
  const logs: LogLine[] = []
  const app = await buildApp(t, { services, ...options }, { logs })
  return { app, warnings: firstSentences(logs.flatMap(({ level, msg }) => (level === 40 ? msg! : []))) }
}

const abstract = 'Animals: it is abstract, but list has a verb, so the class is served itself'
const ownDecorator =
  'Plans.own, parameter 1 (workspace): @Workspace is not a binding of fastify-endpoints, so the client supplies this value'
const registered = (name: string) =>
  `'${name}' is a registered service, but its type is plain data, so the client supplies this value`
const unread = 'on DELETE it is read from the query, so a caller who sends it as a body is ignored'
const atStartUp = [
  'Cats: it does not serve list of Animals, since verbs are not inherited',
  `Plans.aliases, parameter 1 (tenant): ${registered('Tenant')}`,
  `Plans.aliases, parameter 2 (id): ${registered('TenantId')}`,
  'Plans.installed, parameter 1 (id): @Query is not a binding of fastify-endpoints, so the client supplies this value',
  `Plans.optional, parameter 1 (why): ${unread}`,
  ownDecorator,
  `Plans.partial, parameter 1 (filter): ${unread}`,
  `Plans.token, parameter 1 (tenant): ${registered('Tenant')}`,
]

t.test('a value that does not come from where it seems to is reported', async (t) => {
  const { code, stderr } = await project.generate()
  t.strictSame([code, firstSentences(stderr.trim().split('\n'))], [0, [abstract, ownDecorator]])
  t.match(await project.tsc('--noEmit'), { code: 0, stdout: /^$/ })
  const { endpoints } = await project.import('features/endpoints.generated.ts')
  for (const [options, expected] of [
    [{ dir: project.path('features') }, [abstract, ...atStartUp]],
    [{ endpoints }, atStartUp],
  ] as const) {
    const { app, warnings } = await start(t, options)
    t.strictSame(warnings, expected)

    const absent = await app.inject('/e')
    t.strictSame(
      [absent.statusCode, absent.json().errors.map(({ path }) => path)],
      [400, ['last_name', 'x-size', 'dark']],
    )
    const given = await app.inject({
      url: '/e?last_name=Lee',
      headers: { 'x-size': '2', cookie: 'dark=true' },
    })
    t.strictSame(given.json(), ['Lee', 2, true, null, 1])
  }
})

t.test('for a class that a function makes, the fix is one that works', async (t) => {
  const app = new Project(t, {
    'features/made.ts': `
      import { FromQuery, Get, Produces } from 'fastify-endpoints'
      import { z } from 'zod'
      const make = (isMended: boolean) => {
        @Get('/made') class Made { handle(size: number) { return { size } } }
        if (isMended) {
          FromQuery('size', z.int())(Made.prototype, 'handle', 0)
          Produces(200, z.object({ size: z.int() }))(Made)
        }
        return Made
      }
      export const [Unmended, Mended] = [make(false), make(true)]`,
  })
  await app.generate()
  const { endpoints } = await app.import('features/endpoints.generated.ts')
  const [mended, unmended] = endpoints
  const options = { enforceReturnTypes: true, compiler: false }
  const why = 'The generator cannot read a class that a function makes, or that a package gives.'
  t.strictSame(
    (await app.mistakes(t, { ...options, endpoints: unmended })).map(({ fix }) => fix),
    [
      `Write a decorator on it, such as @FromQuery('name', schema). ${why}`,
      `Declare its answers with @Produces. ${why}`,
    ],
  )
  t.strictSame(await app.mistakes(t, { ...options, endpoints: mended }), [])
})
