const string = { type: 'string' }
const integer = { type: 'integer' }
const number = { type: 'number' }
const boolean = { type: 'boolean' }

function object(properties: Record<string, object>): object {
  return { type: 'object', properties, required: Object.keys(properties), additionalProperties: false }
}

const product = object({ id: integer, name: string, price: number, inStock: boolean })

/** Fastify's `schema` option for each route. */
export const schemas = {
  hello: { response: { 200: object({ message: string }) } },
  product: {
    params: object({ id: integer }),
    querystring: { type: 'object', properties: { discounted: { ...boolean, default: false } } },
    response: { 200: product },
  },
  order: {
    body: object({
      title: { ...string, minLength: 1, maxLength: 100 },
      quantity: { ...integer, minimum: 1, maximum: 1000 },
      price: { ...number, minimum: 0 },
      gift: boolean,
    }),
    response: {
      201: object({ id: integer, title: string, quantity: integer, price: number, gift: boolean }),
    },
  },
  account: { response: { 200: object({ id: integer, name: string, uses: integer }) } },
  products: { response: { 200: { type: 'array', items: product } } },
}

/** What `schemas.product` lets through. */
export interface ProductRequest {
  Params: { id: number }
  Querystring: { discounted: boolean }
}
