import { Context, FromBody, FromForm, FromHeader, FromQuery, Post, Produces } from 'fastify-endpoints'
import type { Test } from 'tap'
import type { z } from 'zod'
import { buildApp, type LogLine } from '../support/app.js'

type Schema = z.core.$ZodType

/** An endpoint at POST /x with one bound parameter, and a response schema if one is given. */
export function endpointWith(bind: unknown, handler: (value: unknown) => unknown, produces?: unknown) {
  class Probe {
    handle(value: unknown) {
      return handler(value)
    }
  }
  ;(bind as ParameterDecorator)(Probe.prototype, 'handle', 0)
  for (const decorate of [Post('/x'), produces]) (decorate as ClassDecorator | undefined)?.(Probe)
  return Probe
}

/** What `send` gives for a 400: the paths that it lists. */
export function refused(...paths: string[]) {
  return { refused: paths }
}

/** Serves a binding. `send` gives what the handler received, `refused(...)`, or any other status. */
async function serve(t: Test, bind: unknown) {
  let received: unknown
  const app = await buildApp(t, { endpoints: [endpointWith(bind, (value) => void (received = value))] })
  const messages: string[] = []
  const send = async (request: object): Promise<unknown> => {
    const response = await app.inject({ method: 'POST', url: '/x', ...request })
    if (response.statusCode === 204) return received
    const { errors } = response.json<{ errors?: { path: string; message: string }[] }>()
    if (!errors) return { status: response.statusCode }
    messages.splice(0, Infinity, ...errors.map(({ message }) => message))
    return refused(...errors.map(({ path }) => path))
  }
  /** `messages` are those of the last refusal. */
  return <Input>(requestOf: (input: Input) => object) =>
    Object.assign((input: Input) => send(requestOf(input)), { messages })
}

/** Reads query strings with `@FromQuery(...args)`. */
export async function queryOf(t: Test, ...args: [Schema] | [string, Schema]) {
  const bind = (FromQuery as (...args: unknown[]) => unknown)(...args)
  return (await serve(t, bind))((query: string) => ({ url: `/x?${query}` }))
}

/** Reads the header `x` with a schema. */
export async function headerOf(t: Test, schema: Schema) {
  return (await serve(t, FromHeader('x', schema)))((x: string) => ({ headers: { x } }))
}

/** Reads urlencoded forms with a schema. */
export async function formOf(t: Test, schema: z.ZodObject) {
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  return (await serve(t, FromForm(schema)))((payload: string) => ({ headers, payload }))
}

/** Reads JSON bodies with a schema. A string is sent as it is. */
export async function bodyOf(t: Test, schema: Schema) {
  return (await serve(t, FromBody(schema)))((body: unknown) => ({
    headers: { 'content-type': 'application/json' },
    payload: typeof body === 'string' ? body : JSON.stringify(body),
  }))
}

/** What `answerOf` gives for a body that does not fit. */
export const misfit = { status: 500 }

/** Answers with a value under `@Produces(200, schema)`. Gives the parsed JSON; `logs` has the errors logged. */
export async function answerOf(t: Test, schema: Schema) {
  let value: unknown
  const logs: LogLine[] = []
  const produces = Produces(200, schema, { contentType: 'application/json' })
  const app = await buildApp(t, { endpoints: [endpointWith(Context(), () => value, produces)] }, { logs })
  const answer = async (returned: unknown): Promise<unknown> => {
    value = returned
    const response = await app.inject({ method: 'POST', url: '/x' })
    return response.statusCode === 200 ? response.json() : { status: response.statusCode }
  }
  return Object.assign(answer, { lastError: () => logs.findLast(({ err }) => err)?.err?.message })
}
