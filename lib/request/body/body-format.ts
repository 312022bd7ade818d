import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { AcceptedBody } from '../../model/accepted-body.js'
import { refusal, type Refusal } from '../../results/refusal.js'
import type { Container } from '../../services/container.js'
import { ByteList } from './byte-list.js'

/** Takes one body's bytes, in order. Either method refuses the body by throwing. */
export interface BodySink {
  /** Gives a promise if no more should be read until that has settled. */
  write(chunk: Buffer): Promise<unknown> | undefined
  /** Gives the body's value, or the promise of it. It is called only when the whole body has come. */
  end(): unknown
}

/** What a format needs to know of one route. */
export interface BodyRoute {
  readonly body: AcceptedBody
  readonly bodyLimit: number
  /** The instance that still has the app's own parsers. */
  readonly app: FastifyInstance
  readonly container: Container
}

/** Starts reading a body that is not empty, or throws if its headers are enough to refuse it. */
export type OpenBody = (request: FastifyRequest, route: BodyRoute) => BodySink

/** A sink that keeps the whole body, up to `limit` bytes, and then converts it. */
export function buffered(
  request: FastifyRequest,
  limit: number,
  convert: (bytes: Buffer, request: FastifyRequest) => unknown,
): BodySink {
  if (Number(request.headers['content-length']) > limit) throw tooLarge(limit)
  return new BufferedBody(request, limit, convert)
}

class BufferedBody implements BodySink {
  private readonly bytes = new ByteList()

  constructor(
    private readonly request: FastifyRequest,
    private readonly limit: number,
    private readonly convert: (bytes: Buffer, request: FastifyRequest) => unknown,
  ) {}

  write(chunk: Buffer): undefined {
    this.bytes.add(chunk)
    if (this.bytes.size > this.limit) throw tooLarge(this.limit)
  }

  end(): unknown {
    return this.convert(this.bytes.join(), this.request)
  }
}

export function tooLarge(limit: number, what = 'The body'): Refusal {
  return refusal('too-large', `${what} is larger than the limit of ${limit} bytes.`)
}
