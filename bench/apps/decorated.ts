import type { FastifyInstance } from 'fastify'
import {
  Authorize,
  Binder,
  CurrentUser,
  From,
  FromBody,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  FromServices,
  Get,
  Post,
  Produces,
  Put,
  Results,
  Use,
  type Principal,
} from 'fastify-endpoints'
import * as z from 'zod'
import { serveEndpoints } from './serve-endpoints.js'
import { inspect, mapped, score, Shop, storeOf, Visit, type OrderDraft, type Sale } from './shop.js'
import {
  Account,
  Count,
  Greeting,
  NewOrder,
  Order,
  Photo,
  Product,
  Products,
  Search,
  Survey,
} from './zod-schemas.js'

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

// With no compiler there is no return type to enforce.
@Get('/catalogue')
@Produces(200, Products)
class ListCatalogue {
  handle(@FromServices(Shop) shop: Shop) {
    return shop.list()
  }
}

@Get('/search')
@Produces(200, Count)
class SearchProducts {
  handle(@FromQuery(Search) search: z.infer<typeof Search>, @FromServices(Shop) shop: Shop) {
    return shop.search(search)
  }
}

@Put('/stock')
@Produces(200, Count)
class ReplaceStock {
  handle(@FromBody(Products) products: z.infer<typeof Products>) {
    return { count: products.length }
  }
}

@Post('/survey')
@Produces(200, Count)
class AnswerSurvey {
  handle(@FromForm(Survey) answers: z.infer<typeof Survey>) {
    return score(answers)
  }
}

@Post('/photos')
@Produces(200, Count)
class AddPhoto {
  async handle(@FromForm(Photo) { photo }: z.infer<typeof Photo>) {
    return inspect(new Uint8Array(await photo.arrayBuffer()))
  }
}

@Get('/events')
@Produces(200, Product, { contentType: 'text/event-stream' })
class WatchProducts {
  handle(@FromServices(Shop) shop: Shop) {
    return Results.events(mapped(shop.feed(), (data) => ({ data })))
  }
}

@Get('/lines')
@Produces(200, Product, { contentType: 'application/jsonl' })
class StreamProducts {
  handle(@FromServices(Shop) shop: Shop) {
    return Results.lines(shop.feed())
  }
}

@Binder()
class CurrentStore {
  bind(@FromHeader('x-store', z.string()) name: string) {
    return storeOf(name) ?? Results.notFound()
  }
}

@Binder()
class ShelvedProduct {
  async bind(
    @FromRoute('id', z.int()) id: number,
    @From(CurrentStore) store: From<CurrentStore>,
    @FromServices(Shop) shop: Shop,
  ) {
    return (await shop.findIn(store, id)) ?? Results.notFound()
  }
}

@Binder()
class Transaction {
  async bind(
    @From(CurrentStore) store: From<CurrentStore>,
    @FromServices(Shop) shop: Shop,
    @Use() use: Use<Sale>,
  ) {
    const sale = await shop.begin(store)
    try {
      await use(sale)
    } catch {
      return sale.end(false)
    }
    await sale.end(true)
  }
}

@Get('/shelf/{id}')
@Produces(200, Product)
class GetShelved {
  handle(@From(ShelvedProduct) product: From<ShelvedProduct>) {
    return product
  }
}

@Post('/sales')
@Produces(201, Order)
class Sell {
  async handle(@FromBody(NewOrder) draft: OrderDraft, @From(Transaction) sale: From<Transaction>) {
    const order = await sale.order(draft)
    return Results.created(`/orders/${order.id}`, order)
  }
}

export default function build(): Promise<FastifyInstance> {
  return serveEndpoints({
    endpoints: [
      Hello,
      GetProduct,
      PlaceOrder,
      GetAccount,
      ListProducts,
      ListCatalogue,
      SearchProducts,
      ReplaceStock,
      AnswerSurvey,
      AddPhoto,
      WatchProducts,
      StreamProducts,
      GetShelved,
      Sell,
    ],
  })
}
