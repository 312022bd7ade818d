import {
  AsParameters,
  Authorize,
  Binder,
  CurrentUser,
  EndpointModule,
  From,
  FromBody,
  FromRoute,
  FromServices,
  Get,
  Post,
  RawBody,
  Service,
  Use,
  type Principal,
} from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { mistakesOf } from '../support/app.js'

@Binder()
class Tenant {
  bind() {
    return 'acme'
  }
}

/** An endpoint that takes a binder's value. */
function taking(binder: any) {
  @Post('/things')
  class Change {
    handle(@From(binder) _value: any) {}
  }
  return Change
}

t.test('each mistake with a binder stops start-up, and names its place', async (t) => {
  @Binder()
  class NeedsId {
    bind(@FromRoute('id', z.string()) _id: string) {}
  }
  @Binder()
  class NeedsUser {
    bind(@CurrentUser() _user: Principal) {}
  }
  @Binder()
  class ReadsBody {
    bind(@FromBody(z.object({})) _body: object) {}
  }
  class Bytes {
    @RawBody() bytes!: Buffer
  }
  @Binder()
  class ReadsBytes {
    bind(@AsParameters(Bytes) _bytes: Bytes) {}
  }
  @Binder()
  class Circular {
    bind(@FromServices('store') _store: object) {}
  }
  @Service()
  class Singleton {
    constructor(@From(Tenant) _tenant: string) {}
  }
  @EndpointModule()
  class Module {
    constructor(@From(Tenant) _tenant: string) {}
    map() {}
  }
  @Get('/')
  class AsService {
    handle(@FromServices(Tenant) _tenant: Tenant) {}
  }
  @Get('/')
  class UsesInHandler {
    handle(@Use() _use: Use) {}
  }
  @Binder()
  class UsesTwice {
    bind(@Use() _one: Use, @Use() _other: Use) {}
  }
  class Holder {
    @Use() use!: Use
  }
  @Binder()
  class UsesProperty {
    bind(@AsParameters(Holder) _holder: Holder) {}
  }
  @Binder()
  @Authorize()
  class Guarded {
    @Get('/guarded')
    bind() {}
  }
  // @ts-expect-error -- it has no bind
  @Binder()
  class Empty {}
  class Plain {
    bind() {}
  }
  @Binder()
  class Untyped {
    bind(_id: number) {}
  }
  const store = {
    provide: 'store',
    inject: [From(Circular)],
    useFactory: () => ({}),
    lifetime: 'scoped',
  } as const
  const cases: [options: any, ...expected: RegExp[]][] = [
    [
      { endpoints: [taking(NeedsId)] },
      /^ME006 Change.handle, NeedsId.bind, parameter 1: the path \/things has no value "id"/,
    ],
    [{ endpoints: [taking(NeedsUser)] }, /^ME015 Change.handle: it takes the current user/],
    [{ endpoints: [taking(ReadsBody)] }, /^ME020 ReadsBody.bind, parameter 1: a binder cannot read the body/],
    [
      { endpoints: [taking(ReadsBytes)] },
      /^ME020 ReadsBytes.bind, parameter 1, property bytes: a binder cannot read/,
    ],
    [{ endpoints: [taking(Circular)], services: [store] }, /^ME012 .*"store" -> Circular -> "store"/],
    [{ endpoints: [taking(Circular)] }, /^ME011 Circular, parameter 1: no service is registered for "store"/],
    [{ endpoints: [Singleton] }, /^ME013 Singleton: it is a singleton, but holds Tenant/],
    [{ endpoints: [Singleton], services: [{ provide: Tenant, useValue: 'x' }] }, /^ME013 Singleton/],
    [{ endpoints: [Module] }, /^ME013 Module.*holds Tenant/],
    [
      { endpoints: [AsService] },
      /^ME020 AsService.handle, parameter 1: Tenant is a binder, and cannot be taken as a service/,
    ],
    [
      { endpoints: [taking(Plain)] },
      /^ME020 Change.handle, parameter 1: From needs a binder, but Plain is none/,
    ],
    [
      { endpoints: [taking(undefined)] },
      /^ME019 Change.handle, parameter 1: the binder of From is undefined/,
    ],
    [
      { endpoints: [UsesInHandler] },
      /^ME020 UsesInHandler.handle, parameter 1: only the bind method of a binder/,
    ],
    [{ endpoints: [UsesTwice] }, /^ME020 UsesTwice.bind: it takes Use twice/],
    [
      { endpoints: [UsesProperty] },
      /^ME020 UsesProperty.bind, parameter 1, property use: Use cannot be a property/,
    ],
    [
      { endpoints: [taking(Guarded)] },
      /^ME020 Guarded: .* @Authorize would have no effect/,
      /a verb would have no effect/,
    ],
    [{ endpoints: [taking(Empty)] }, /^ME020 Empty: it is a binder, but has no bind method/],
    [{ endpoints: [taking(Untyped)] }, /^ME008 Untyped.bind, parameter 1: its type is not known/],
    [
      {
        endpoints: [taking(Tenant)],
        services: [{ provide: Tenant, useClass: Plain, lifetime: 'singleton' }],
      },
      /^ME021 services\[0\]: Tenant is a binder, which runs once in each request/,
    ],
  ]
  for (const [options, ...expected] of cases) {
    const mistakes = await mistakesOf(t, { compiler: false, ...options })
    const found = mistakes
      .filter(({ code }) => code !== 'ME022')
      .map(({ code, message }) => `${code} ${message}`)
    t.equal(found.length, expected.length, found.join('\n'))
    t.match(found, expected)
  }
})
