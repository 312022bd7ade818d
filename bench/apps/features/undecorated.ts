import { Authorize, Get, Post, Produces, Results, type Principal } from 'fastify-endpoints'
import type * as z from 'zod'
import type { Shop, Visit } from '../shop.js'
import { Account, Greeting, Order, Product, Products, type NewOrder } from '../zod-schemas.js'

@Get('/hello')
@Produces(200, Greeting)
export class Hello {
  handle() {
    return { message: 'Hello, world' }
  }
}

@Get('/products/{id:int}')
@Produces(200, Product)
export class GetProduct {
  handle(id: number, shop: Shop, discounted = false) {
    return shop.find(id, discounted)
  }
}

@Post('/orders')
@Produces(201, Order)
export class PlaceOrder {
  async handle(draft: z.infer<typeof NewOrder>, shop: Shop) {
    const order = await shop.order(draft)
    return Results.created(`/orders/${order.id}`, order)
  }
}

@Get('/account')
@Authorize({ roles: ['member'] })
@Produces(200, Account)
export class GetAccount {
  handle(shopper: Principal, visit: Visit) {
    return visit.account(shopper)
  }
}

@Get('/products')
@Produces(200, Products)
export class ListProducts {
  handle(shop: Shop) {
    return shop.list()
  }
}
