// What every large app is made of. Resource `n` has a GET with a query and a PUT with a body, and no two
// resources share a schema.

/** The source of a large app. */
export interface Template {
  /** One file, with the resources of these numbers. */
  readonly feature: (resources: readonly number[]) => string
  /** The module that default-exports the app. `features` lists the files' default exports. */
  readonly app: (imports: string, features: string) => string
  /** Whether it serves a document when `OPENAPI` is set. */
  readonly hasDocument?: true
}

/** The source for each resource, a line apart. */
export function each(resources: readonly number[], write: (n: number) => string): string {
  return resources.map(write).join('\n')
}

/** A resource's zod schemas. `int` is how the framework wants an integer in a query written. */
export function zodSchemas(n: number, int: string): string {
  return `
export const Query${n} = z.object({ currency${n}: z.string().optional(), quantity: ${int}.optional() })
export const Draft${n} = z.object({ name${n}: z.string().min(1), price: z.number().min(0), listed: z.boolean() })
export const Item${n} = z.object({ id: z.int(), name${n}: z.string(), price: z.number(), listed: z.boolean() })`
}

/** Fastify's `schema` options for a resource. */
export function jsonSchemas(n: number): Record<'get' | 'put', string> {
  const object = (properties: object, required = Object.keys(properties)): object => ({
    type: 'object',
    properties,
    required,
  })
  const [integer, string, number, listed] = ['integer', 'string', 'number', 'boolean'].map((type) => ({
    type,
  }))
  const params = object({ id: integer })
  const querystring = object({ [`currency${n}`]: string, quantity: integer }, [])
  const body = object({ [`name${n}`]: { ...string, minLength: 1 }, price: { ...number, minimum: 0 }, listed })
  const response = { 200: object({ id: integer, [`name${n}`]: string, price: number, listed }) }
  return {
    get: JSON.stringify({ params, querystring, response }),
    put: JSON.stringify({ params, body, response }),
  }
}

/** What the GET returns, from `id` and `query`. */
export function found(n: number): string {
  return `{ id, name${n}: 'found', price: query.quantity ?? 1, listed: true }`
}

/** What the PUT returns, from `id` and `body`. */
export const SAVED = '{ id, ...body }'

/** The module of an app that `setUp` fills. */
export function fastifyApp(imports: string, setUp: string): string {
  return `import Fastify from 'fastify'
${imports}
export default async function build() {
  const app = Fastify({ pluginTimeout: 0 })
  ${setUp}
  return app
}`
}
