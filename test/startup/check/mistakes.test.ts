import { readFileSync } from 'node:fs'
import {
  AsParameters,
  Authorize,
  EnabledWhen,
  EndpointGroup,
  EndpointModule,
  FromBody,
  FromForm,
  FromQuery,
  FromRoute,
  Get,
  MappingError,
  Operation,
  Post,
  Produces,
  RouteOptions,
  Service,
  Tags,
  Timeout,
} from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { catalogue } from '../../../lib/diagnostics/catalogue.js'
import { buildApp, mistakesOf, type LogLine } from '../../support/app.js'
import { exactly } from '../../support/exactly.js'

// As JavaScript users can write them: the type checker would refuse most of these.
const unchecked = (decorator: unknown) => decorator as ClassDecorator & ParameterDecorator
const Thing = z.object({ id: z.int() })

@Get('/ok')
class Fine {
  handle() {}
}

t.test('all mistakes come in one error, each with its code, its place and its fix', async (t) => {
  @unchecked(Get('/a'))
  class NoHandler {}
  @Get('/b')
  @Post('/b')
  class TwoVerbs {
    handle() {}
  }
  class Wrong {
    @Get('/c/{id}') name(@FromRoute('key', z.string()) _key: string) {}
    @Post('/d') bodies(@FromBody(Thing) _a: unknown, @FromForm(Thing) _b: unknown) {}
    @Get('/e') bodyOnGet(@FromBody(Thing) _a: unknown) {}
    @Get('/f/{id:int}') contradicted(@FromRoute('id') _id: string) {}
    @Get('/g/{id?}') required(@FromRoute('id', z.int()) _id: number) {}
    @Get('/h') circular(@unchecked(FromQuery('q', undefined as never)) _q: unknown) {}
    @Get('/i') @Timeout(0) hasty() {}
    @Get('/j') twice(@FromQuery('a') @FromQuery('b') _value?: string) {}
  }
  const error = await buildApp(t, { endpoints: [NoHandler, TwoVerbs, Wrong] }).catch((thrown) => thrown)
  t.type(error, MappingError)
  const expected = {
    ME001: /^NoHandler: it has a verb, but no handle or handleAsync/,
    ME002: /^TwoVerbs: the class has several verbs \(GET, POST\)/,
    ME006: /^Wrong.name, parameter 1: the path \/c\/\{id\} has no value "key"/,
    ME009: /^Wrong.bodies: parameter 1 and parameter 2/,
    ME010: /^Wrong.bodyOnGet, parameter 1: a GET request has no body/,
    ME016: /^Wrong.(contradicted|required), parameter 1/,
    ME019: /^Wrong.circular, parameter 1: .* is undefined/,
    ME020: /^Wrong.(hasty|twice)/,
  }
  t.equal(error.diagnostics.length, 10)
  t.strictSame(new Set(error.diagnostics.map(({ code }) => code)), new Set(Object.keys(expected)))
  for (const { code, message, fix } of error.diagnostics) {
    t.match(message, expected[code])
    t.ok(fix && message.endsWith(fix) && error.message.includes(`${code}: ${message}`))
  }
})

t.test('a decorated class with no verb is a warning, unless it is a base class', async (t) => {
  @Tags('Forgotten')
  class Forgotten {}
  @Tags('Base')
  class Base {}
  @Get('/derived')
  class Derived extends Base {
    handle() {}
  }
  const logs: LogLine[] = []
  await buildApp(t, { endpoints: [Forgotten, Base, Derived] }, { logs })
  t.strictSame(
    logs.filter(({ level }) => level === 40).map(({ msg }) => msg?.slice(0, 24)),
    ['warning ME017: Forgotten'],
  )
})

t.test('an exported class whose verb is only on a base class that is not served is a warning', async (t) => {
  @Get('/base')
  class Base {
    handle() {}
  }
  const module = { Wrapped: class extends Base {}, Harmless: class extends Fine {}, run: async () => {} }
  const logs: LogLine[] = []
  await buildApp(t, { endpoints: [Fine, module] }, { logs })
  t.strictSame(
    logs.filter(({ level }) => level === 40).map(({ msg }) => msg?.split(' has a verb')[0]),
    ['warning ME017: Wrapped: only its base class Base'],
  )
})

t.test('an unknown or wrong option is an error', async (t) => {
  const wrong: [object, RegExp][] = [
    [{ directory: 'x' }, /"directory" is unknown. Use dir, endpoints/],
    [{ auth: { authenticate: () => null, requireAuth: true } }, /"auth" is wrong.*requireAuth/],
    [{ auth: {} }, /"auth.authenticate" is wrong/],
    [{ uploads: { fileSize: '1mb' } }, /"uploads.fileSize"/],
    [{ antiforgery: { trustedOrigins: ['example.com'] } }, /an origin like https:/],
    [{ errors: [undefined] }, /mapError/],
    [{ endpoints: [Fine, undefined] }, /holds undefined.*circular import/],
    [{ endpoints: [Fine, class Plain {}] }, /Plain, which has no decorator/],
  ]
  for (const [options, message] of wrong)
    t.match(await mistakesOf(t, { endpoints: [Fine], ...options }), exactly([{ code: 'ME021', message }]))
})

t.test('the manual explains every code in the catalogue, and no other', async (t) => {
  const manual = readFileSync(new URL('../../../docs/error-codes.md', import.meta.url), 'utf8')
  t.strictSame(manual.match(/(?<=^\| )ME\d+/gm), Object.values(catalogue).sort())
})

t.test('each wrong declaration is named, with what is wrong about it', async (t) => {
  const wrong = (decorator: unknown, ...args: unknown[]): any => (decorator as Function)(...args)
  const broken = () => {
    throw new Error('No settings')
  }
  class Empty {}
  class Page {
    @FromQuery('page', z.int()) page!: number
  }
  class Nested {
    @wrong(AsParameters, Page) inner!: Page
  }
  @Get('/both')
  class Both {
    handle() {}
    handleAsync() {}
  }
  class Bad {
    @wrong(Get, 1) path() {}
    @wrong(Get, '/a', 'name') options() {}
    @wrong(Get, '/b') property = () => {}
    @Get('/c') @wrong(Authorize, 'a', 'b') rules() {}
    @Get('/d') @EnabledWhen(broken) condition() {}
    @Get('/e') @wrong(Tags, 1) tag() {}
    @Get('/f') @Produces(200, Thing) @Produces(200, Thing) twice(): any {}
    @Get('/g') @wrong(Produces, 200, 'A thing') details() {}
    @Get('/h') @wrong(RouteOptions, 'fast') route() {}
    @Get('/i') @wrong(RouteOptions, { onRequest: 'log' }) hook() {}
    @Get('/j') @wrong(Operation, { deprecated: 'yes' }) operation() {}
    @Get('/k') token(@wrong(AsParameters, 'page') _page: unknown) {}
    @Get('/l') empty(@AsParameters(Empty) _empty: Empty) {}
    @Get('/m') nested(@AsParameters(Nested) _nested: Nested) {}
    @Get('/n') schema(@wrong(FromQuery, { page: 1 }) _query: unknown) {}
    @Get('/o') query(@FromQuery('q') _q: unknown) {}
    @Get('/p/{id}') value(@FromRoute('id') _id: unknown) {}
  }
  @wrong(EndpointModule)
  class NoMap {}
  @EndpointGroup({ prefix: '/files/{*rest}' })
  @EndpointModule()
  class Rest {
    map() {}
  }
  const mistakes = await mistakesOf(t, { endpoints: [Both, Bad, NoMap, Rest], compiler: false })
  t.match(
    mistakes.map(({ code, message }) => `${code} ${message}`).sort(),
    exactly([
      /^ME001 Bad: property has a verb, but is not a public method/,
      /^ME001 NoMap: it is an @EndpointModule with no map method/,
      /^ME008 Bad.query, .*its type.*@FromQuery\('q', schema\)/,
      /^ME008 Bad.value, .*its type.*@FromRoute\('id', schema\)/,
      /^ME015 Bad.rules: it requires authorization/,
      /^ME018 Rest.map: its prefix \/files\/\{\*rest\} ends in a value that must be last/,
      /^ME020 Bad.condition: the condition that enables it threw Error: No settings/,
      /^ME020 Bad.details: @Produces\(200\) .*a zod 4 schema, or \{ description/,
      /^ME020 Bad.empty, .*Empty cannot be filled by @AsParameters/,
      /^ME020 Bad.hook: the onRequest hook of @RouteOptions .*a function/,
      /^ME020 Bad.nested, .*@AsParameters does not nest. Let Nested extend/,
      /^ME020 Bad.operation: .*deprecated.*a boolean/,
      /^ME020 Bad.options: its verb's second argument .*\{ name, summary/,
      /^ME020 Bad.path: its path .*a string/,
      /^ME020 Bad.route: the argument of @RouteOptions .*Fastify's route options/,
      /^ME020 Bad.rules: @Authorize takes one rule/,
      /^ME020 Bad.schema, .*zod/,
      /^ME020 Bad.tag: a tag .*a string/,
      /^ME020 Bad.token, .*the argument of @AsParameters .*a class/,
      /^ME020 Bad.twice: it has two @Produces\(200\)/,
      /^ME020 Both: it has both handle and handleAsync/,
    ]),
  )
})

t.test("what a generated file says of a class is checked against the class's decorators", async (t) => {
  class Stale {
    @Get('/me') me(_user: unknown) {}
    renamed() {}
  }
  @Service()
  class Mailer {
    constructor(_host: string, _port = 25) {}
  }
  const handlers = { me: { parameters: [{ name: 'user', kind: 'user' }] }, renamed: { parameters: [] } }
  const constructorParameters = [
    { name: 'host', kind: 'value', schema: z.string() },
    { name: 'port', kind: 'value', schema: z.int(), optional: true },
  ]
  const endpoints: any[] = [
    { compiled: 1, type: Stale, name: 'Stale', handlers },
    { compiled: 1, type: Mailer, name: 'Mailer', constructorParameters },
  ]
  t.match(
    await mistakesOf(t, { endpoints, auth: { authenticate: () => null }, compiler: false }),
    exactly([
      { code: 'ME020', message: /^Stale.me, .*it needs a user, but anyone may call/ },
      { code: 'ME030', message: /^Stale: the generated file lists renamed, which is no endpoint/ },
      { code: 'ME008', message: /^Mailer.*host.*its type is not a service/ },
    ]),
  )
})

t.test('a schema of route values must agree with the template', async (t) => {
  const ByIdOrName = z.union([z.object({ id: z.int() }), z.object({ name: z.string() })])
  class Routes {
    @Get('/a/{key}') missing(@FromRoute(z.object({ key: z.string(), id: z.int() })) _route: unknown) {}
    @Get('/b/{id:int}') union(@FromRoute(ByIdOrName) _route: unknown) {}
    @Get('/c/{id:int}') converted(@FromRoute('id', z.string().pipe(z.coerce.number())) _id: number) {}
    @Get('/d') unnamed(@unchecked(FromQuery(z.int() as never)) _page: unknown) {}
  }
  t.match(
    await mistakesOf(t, { endpoints: [Routes], compiler: false }),
    exactly([
      { code: 'ME008', message: /^Routes.unnamed, .*its name/ },
      {
        code: 'ME006',
        message: /^Routes.missing, .*requires the route value 'id', which '\/a\/\{key\}' does not/,
      },
    ]),
  )
})

t.test("Fastify's own options of register are no mistake", async (t) => {
  const options = { endpoints: [Fine], logLevel: 'warn', logSerializers: {} }
  t.equal((await (await buildApp(t, options)).inject('/ok')).statusCode, 204)
})
