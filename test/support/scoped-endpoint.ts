import {
  Context,
  FromBody,
  FromServices,
  Get,
  Post,
  Service,
  Signal,
  type EndpointsOptions,
  type HttpContext,
} from 'fastify-endpoints'
import type { Test } from 'tap'
import { z } from 'zod'
import { listen, type LogLine, type Setup } from './app.js'

export interface Given extends HttpContext {
  signal: AbortSignal
  /** Gains `disposed` when the request's scoped service is disposed. */
  events: string[]
}

/** Serves `handler` at `GET /` and `POST /` on a real socket, with a scoped service that reports its end. */
export async function serveWithScope(
  t: Test,
  handler: (given: Given) => unknown,
  {
    decorators = [],
    options,
    ...setup
  }: Setup & { decorators?: ClassDecorator[]; options?: EndpointsOptions } = {},
) {
  const events: string[] = []
  @Service({ lifetime: 'scoped' })
  class Resource {
    dispose() {
      events.push('disposed')
    }
  }
  class Endpoint {
    constructor(@FromServices(Resource) readonly resource: Resource) {}

    @Get('/')
    get(@Context() context: HttpContext, @Signal() signal: AbortSignal) {
      return handler({ request: context.request, reply: context.reply, signal, events })
    }

    @Post('/')
    post(
      @Context() context: HttpContext,
      @Signal() signal: AbortSignal,
      @FromBody(z.object({})) _body: object,
    ) {
      return handler({ request: context.request, reply: context.reply, signal, events })
    }
  }
  for (const decorate of decorators) decorate(Endpoint)
  const logs: LogLine[] = []
  const served = await listen(t, { endpoints: [Endpoint], ...options }, { logs, ...setup })
  return { ...served, events, Resource, errors: () => logs.filter(({ level }) => level >= 50) }
}
