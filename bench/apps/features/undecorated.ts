import {
  Authorize,
  Binder,
  FromForm,
  FromHeader,
  Get,
  Post,
  Produces,
  Put,
  Results,
  type From,
  type Principal,
  type Use,
} from 'fastify-endpoints'
import type * as z from 'zod'
import { inspect, mapped, score, storeOf, type Sale, type Shop, type Visit } from '../shop.js'
import {
  Account,
  Count,
  Greeting,
  Order,
  Product,
  Products,
  type NewOrder,
  type Search,
  type Survey,
} from '../zod-schemas.js'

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

interface PublicProduct {
  /** @isInt */
  id: number
  name: string
  price: number
  inStock: boolean
}

@Get('/catalogue')
export class ListCatalogue {
  handle(shop: Shop): PublicProduct[] {
    return shop.list()
  }
}

@Get('/search')
@Produces(200, Count)
export class SearchProducts {
  handle(search: z.infer<typeof Search>, shop: Shop) {
    return shop.search(search)
  }
}

@Put('/stock')
@Produces(200, Count)
export class ReplaceStock {
  handle(products: z.infer<typeof Products>) {
    return { count: products.length }
  }
}

@Post('/survey')
@Produces(200, Count)
export class AnswerSurvey {
  handle(@FromForm() answers: z.infer<typeof Survey>) {
    return score(answers)
  }
}

@Post('/photos')
@Produces(200, Count)
export class AddPhoto {
  async handle(@FromForm() { photo }: { photo: File }) {
    return inspect(new Uint8Array(await photo.arrayBuffer()))
  }
}

@Get('/events')
@Produces(200, Product, { contentType: 'text/event-stream' })
export class WatchProducts {
  handle(shop: Shop) {
    return Results.events(mapped(shop.feed(), (data) => ({ data })))
  }
}

@Get('/lines')
@Produces(200, Product, { contentType: 'application/jsonl' })
export class StreamProducts {
  handle(shop: Shop) {
    return Results.lines(shop.feed())
  }
}

@Binder()
export class CurrentStore {
  bind(@FromHeader('x-store') name: string) {
    return storeOf(name) ?? Results.notFound()
  }
}

@Binder()
export class ShelvedProduct {
  async bind(id: number, store: From<CurrentStore>, shop: Shop) {
    return (await shop.findIn(store, id)) ?? Results.notFound()
  }
}

@Binder()
export class Transaction {
  async bind(store: From<CurrentStore>, shop: Shop, use: Use<Sale>) {
    const sale = await shop.begin(store)
    try {
      await use(sale)
    } catch {
      return sale.end(false)
    }
    await sale.end(true)
  }
}

@Get('/shelf/{id:int}')
@Produces(200, Product)
export class GetShelved {
  handle(product: From<ShelvedProduct>) {
    return product
  }
}

@Post('/sales')
@Produces(201, Order)
export class Sell {
  async handle(draft: z.infer<typeof NewOrder>, sale: From<Transaction>) {
    const order = await sale.order(draft)
    return Results.created(`/orders/${order.id}`, order)
  }
}
