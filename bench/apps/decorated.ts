import type { FastifyInstance } from 'fastify'
import {
  Authorize,
  CurrentUser,
  FromBody,
  FromQuery,
  FromRoute,
  FromServices,
  Get,
  Post,
  Produces,
  Results,
  type Principal,
} from 'fastify-endpoints'
import * as z from 'zod'
import { serveEndpoints } from './serve-endpoints.js'
import { Shop, Visit, type OrderDraft } from './shop.js'
import { Account, Greeting, NewOrder, Order, Product, Products } from './zod-schemas.js'

@Get('/hello')
@Produces(200, Greeting)
class Hello {
  handle() {
    return { message: 'Hello, world' }
  }
}

@Get('/products/{id}')
@Produces(200, Product)
class GetProduct {
  handle(
    @FromRoute('id', z.int()) id: number,
    @FromQuery('discounted', z.boolean().default(false)) discounted: boolean,
    @FromServices(Shop) shop: Shop,
  ) {
    return shop.find(id, discounted)
  }
}

@Post('/orders')
@Produces(201, Order)
class PlaceOrder {
  async handle(@FromBody(NewOrder) draft: OrderDraft, @FromServices(Shop) shop: Shop) {
    const order = await shop.order(draft)
    return Results.created(`/orders/${order.id}`, order)
  }
}

@Get('/account')
@Authorize({ roles: ['member'] })
@Produces(200, Account)
class GetAccount {
  handle(@CurrentUser() shopper: Principal, @FromServices(Visit) visit: Visit) {
    return visit.account(shopper)
  }
}

@Get('/products')
@Produces(200, Products)
class ListProducts {
  handle(@FromServices(Shop) shop: Shop) {
    return shop.list()
  }
}

export default function build(): Promise<FastifyInstance> {
  return serveEndpoints([Hello, GetProduct, PlaceOrder, GetAccount, ListProducts])
}
