import { QUESTIONS } from './shop.js'

const string = { type: 'string' }
const integer = { type: 'integer' }
const number = { type: 'number' }
const boolean = { type: 'boolean' }

function object(properties: Record<string, object>): Record<string, unknown> {
  return { type: 'object', properties, required: Object.keys(properties), additionalProperties: false }
}

export const product = object({ id: integer, name: string, price: number, inStock: boolean })

const counted = { 200: object({ count: integer }) }

const inStore = { type: 'object', properties: { 'x-store': string }, required: ['x-store'] }

const order = {
  body: object({
    title: { ...string, minLength: 1, maxLength: 100 },
    quantity: { ...integer, minimum: 1, maximum: 1000 },
    price: { ...number, minimum: 0 },
    gift: boolean,
  }),
  response: {
    201: object({ id: integer, title: string, quantity: integer, price: number, gift: boolean }),
  },
}

/** Fastify's `schema` option for each route. */
export const schemas = {
  hello: { response: { 200: object({ message: string }) } },
  product: {
    params: object({ id: integer }),
    querystring: { type: 'object', properties: { discounted: { ...boolean, default: false } } },
    response: { 200: product },
  },
  order,
  shelf: { headers: inStore, params: object({ id: integer }), response: { 200: product } },
  sale: { headers: inStore, ...order },
  account: { response: { 200: object({ id: integer, name: string, uses: integer }) } },
  products: { response: { 200: { type: 'array', items: product } } },
  search: {
    querystring: object({
      text: { ...string, maxLength: 100 },
      page: { ...integer, minimum: 1 },
      size: { ...integer, maximum: 100 },
      maxPrice: number,
      inStock: boolean,
      sort: { ...string, enum: ['name', 'price'] },
    }),
    response: counted,
  },
  stock: { body: { type: 'array', items: product }, response: counted },
  survey: {
    body: object(
      Object.fromEntries(
        QUESTIONS.map((name, index) => [name, index % 2 ? integer : { ...string, maxLength: 100 }]),
      ),
    ),
    response: counted,
  },
  photo: { response: counted },
}

/** What `schemas.product` lets through. */
export interface ProductRequest {
  Params: { id: number }
  Querystring: { discounted: boolean }
}
