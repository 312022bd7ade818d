// An app with one of everything that the document has to describe.
import type { FastifyInstance } from 'fastify'
import {
  Authorize,
  Connect,
  Delete,
  EndpointGroup,
  EndpointModule,
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  FromServices,
  Get,
  Head,
  Hidden,
  pageOf,
  Post,
  Produces,
  Put,
  Results,
  Service,
  Tags,
  type EndpointsOptions,
} from 'fastify-endpoints'
import * as z from 'zod'
import { headerAuth } from '../../support/auth.js'

const Money = z
  .object({ amount: z.number().positive(), currency: z.enum(['EUR', 'USD']) })
  .meta({ id: 'Money' })
const Category = z
  .object({
    name: z.string().min(1).max(40),
    get children() {
      return z.array(Category).max(2).optional()
    },
  })
  .meta({ id: 'Category' })
const Product = z
  .object({
    name: z.string().min(1).describe('As shown in the shop.'),
    price: Money.describe('Before tax.'),
    discount: Money.nullable(),
    stock: z.int().min(0).default(0),
    note: z.union([z.string(), z.number()]).nullable().default(null),
    size: z.tuple([z.number().gt(0), z.number().lt(100)]).optional(),
    labels: z.record(z.string(), z.boolean()).optional(),
    category: Category.optional(),
    barcode: z.bigint().optional(),
    addedAt: z.date(),
    soldAt: z.date().nullable(),
  })
  .meta({ id: 'Product' })
const Card = z.object({ kind: z.literal('card'), digits: z.string().regex(/^\d{4}$/) }).meta({ id: 'Card' })
const Invoice = z.strictObject({ kind: z.literal('invoice'), email: z.email() }).meta({ id: 'Invoice' })
const Payment = z.discriminatedUnion('kind', [Card, Invoice]).meta({ id: 'Payment' })
const Search = z.object({
  text: z.string().max(20).optional().describe('Words in the name.'),
  ids: z.array(z.int()).optional(),
  page: z.int().min(1).max(1000).default(1),
  archived: z.boolean().default(false),
  since: z.date().optional(),
  price: z.object({ from: z.number().optional(), to: z.number().optional() }).optional(),
})
const Photo = z.object({ file: z.file().max(1000), width: z.int().min(1), caption: z.string().optional() })
const Review = z.object({ stars: z.int().min(1).max(5), text: z.string(), public: z.boolean() })

const lamp = {
  name: 'Lamp',
  price: { amount: 20, currency: 'EUR' as const },
  discount: null,
  stock: 3,
  note: null,
  addedAt: new Date('2030-01-15T09:30:00Z'),
  soldAt: null,
}

@EndpointGroup({ prefix: 'products', tags: ['Products'] })
export class Products {
  @Get('', { name: 'searchProducts' })
  @Produces(200, pageOf(Product))
  search(@FromQuery(Search) { page }: z.output<typeof Search>) {
    return Results.paged({ items: [lamp], page, pageSize: 20, totalCount: 1 })
  }

  @Get('{id:int:min(1)}', { name: 'getProduct', summary: 'Get a product by its id' })
  @Produces(200, Product)
  @Produces(404)
  byId(@FromRoute('id') id: number) {
    return id % 2 === 1 ? lamp : Results.notFound()
  }

  @Get('{slug:alpha}', { name: 'findProduct', summary: 'Get a product by its slug' })
  @Produces(200, Product)
  bySlug(@FromRoute('slug') name: string) {
    return { ...lamp, name }
  }

  @Post('', { name: 'addProduct', description: 'Adds a product to the **catalogue**.' })
  @Authorize({ roles: ['staff'] })
  @Produces(201, Product)
  add(@FromBody(Product) product: z.output<typeof Product>) {
    return Results.created('/products/1', product)
  }

  @Delete('{id:int}', { name: 'removeProduct', deprecated: true })
  @Authorize()
  @Produces(204)
  remove(@FromRoute('id') _id: number) {}

  @Put('{id:int}/photo', { name: 'uploadPhoto' })
  @Produces(200, z.object({ bytes: z.int(), width: z.int() }))
  upload(@FromRoute('id') _id: number, @FromForm(Photo) { file, width }: z.output<typeof Photo>) {
    return { bytes: file.size, width }
  }

  @Post('{id:int}/reviews', { name: 'addReview' })
  @Produces(201, Review)
  review(@FromRoute('id') _id: number, @FromForm(Review) review: z.output<typeof Review>) {
    return review
  }
}

@Tags('Orders')
export class Orders {
  @Post('/payments', { name: 'pay' })
  @Produces(200, Payment)
  pay(
    @FromBody(Payment) payment: z.output<typeof Payment>,
    @FromHeader('Idempotency-Key', z.uuid()) _key: string,
    @FromCookie('basket', z.int().optional()) _basket?: number,
  ) {
    return payment
  }

  @Get('/reports/{year:range(2000,2100)}/{month:int?}', { name: 'getReport' })
  @Produces(200, { contentType: 'text/csv' })
  report(@FromRoute('year') year: number, @FromRoute('month') month?: number) {
    return `${year},${month ?? ''}`
  }

  @Get('/receipts/{*path}', { name: 'getReceipt' })
  @Produces(200, { contentType: 'application/pdf' })
  receipt(@FromRoute('path', z.string()) path: string) {
    return Buffer.from(path)
  }

  @Head('/orders', { name: 'hasOrders' })
  @Produces(204)
  exists() {}

  @Connect('/tunnel')
  tunnel() {}

  @Get('/internal')
  @Hidden()
  internal() {}
}

@Service()
export class Stock {
  count() {
    return 3
  }
}

@EndpointModule()
@EndpointGroup({ prefix: 'warehouses/{site:int}', tags: ['Warehouses'], authorize: { roles: ['staff'] } })
export class Warehouses {
  constructor(@FromServices(Stock) private readonly stock: Stock) {}

  map(app: FastifyInstance) {
    const response = { 200: { type: 'object', properties: { count: { type: 'integer' } } } }
    app.get(
      '/stock',
      { schema: { operationId: 'countStock', summary: 'Count the stock', response } },
      () => ({
        count: this.stock.count(),
      }),
    )
  }
}

export const shop = {
  endpoints: [Products, Orders, Warehouses],
  auth: headerAuth,
  openapi: { info: { title: 'Shop', version: '2.0.0' } },
} satisfies EndpointsOptions
