import 'reflect-metadata'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import { bootstrap, Controller, ControllerType, GET, POST, Service } from 'fastify-decorators'
import { schemas, type ProductRequest } from '../apps/json-schemas.js'
import { membersOnly, type MemberRequest } from '../apps/members-only.js'
import { Shop, Visit, type OrderDraft } from '../apps/shop.js'

@Service()
class ShopService extends Shop {}

@Controller()
class ShopController {
  constructor(private readonly shop: ShopService) {}

  @GET('/hello', { schema: schemas.hello })
  hello() {
    return { message: 'Hello, world' }
  }

  @GET('/products/:id', { schema: schemas.product })
  product({ params, query }: FastifyRequest<ProductRequest>) {
    return this.shop.find(params.id, query.discounted)
  }

  @POST('/orders', { schema: schemas.order })
  async order({ body }: FastifyRequest<{ Body: OrderDraft }>, reply: FastifyReply) {
    const order = await this.shop.order(body)
    reply.code(201).header('location', `/orders/${order.id}`)
    return order
  }

  @GET('/products', { schema: schemas.products })
  products() {
    return this.shop.list()
  }
}

// Its services are singletons, so a per-request controller stands in for the scope.
@Controller({ route: '/', type: ControllerType.REQUEST })
class AccountController {
  private readonly visit = new Visit()

  @GET('/account', { schema: schemas.account, onRequest: membersOnly })
  account({ shopper }: MemberRequest) {
    return this.visit.account(shopper)
  }
}

export default async function build(): Promise<FastifyInstance> {
  const app = Fastify()
  app.decorateRequest('shopper', null)
  await app.register(bootstrap, { controllers: [ShopController, AccountController] })
  return app
}
