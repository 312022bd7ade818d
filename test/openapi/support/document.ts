import { FromBody, Post, Produces, type EndpointsOptions } from 'fastify-endpoints'
import type { Test } from 'tap'
import type * as z from 'zod'
import { buildApp, type Setup } from '../../support/app.js'

/** The document that an app serves. */
export async function documentFor(t: Test, options: EndpointsOptions, setup?: Setup) {
  const app = await buildApp(t, { openapi: {}, ...options }, setup)
  const response = await app.inject('/docs/json')
  if (response.statusCode !== 200) throw new Error(`The document was refused: ${response.body}`)
  return response.json()
}

/** An endpoint at POST /echo that answers with the body it was sent. */
export function echo(schema: z.ZodType) {
  @Post('/echo')
  @Produces(200, schema as z.ZodUnknown)
  class Echo {
    handle(@FromBody(schema as z.ZodUnknown) body: unknown) {
      return body
    }
  }
  return Echo
}

/** The schemas of what POST /echo takes and gives. */
export function formsIn(document: any) {
  const { requestBody, responses } = document.paths['/echo'].post
  return {
    input: requestBody.content['application/json'].schema,
    output: responses[200].content['application/json'].schema,
  }
}

/** A reference to a component. */
export function ref(name: string) {
  return { $ref: `#/components/schemas/${name}` }
}
