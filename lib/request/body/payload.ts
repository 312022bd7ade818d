import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { refusal } from '../../results/refusal.js'
import { tooLarge, type BodyRoute, type BodySink, type OpenBody } from './body-format.js'
import { brokenPayload, unsupportedEncoding } from './refusals.js'
import { BodyAlreadyRead, ReplayedPayload } from './replayed-payload.js'

/** The request's own stream, or the one that a `preParsing` hook put in its place. */
export type Payload = Readable & { readonly receivedEncodedLength?: number | undefined }

/** A payload that can be read from its start, even if the host has already read the request. */
export function readablePayload({ raw }: FastifyRequest, payload: Payload): Payload {
  return payload === raw && raw.readableEnded ? new ReplayedPayload(raw) : payload
}

/** The error for a payload that failed or was cut off. */
function payloadError(cause?: Error | null): Error {
  return cause instanceof BodyAlreadyRead ? cause : brokenPayload(cause)
}

type Done = (error: Error | null, body?: unknown) => void

/**
 * Feeds a payload to a sink, and calls `done` once. An empty body opens no sink, and is `undefined`. Fastify's own
 * reader cannot stream, does not name its limit, and hides whether a hook has decoded the payload.
 */
export function readPayload(
  request: FastifyRequest,
  payload: Payload,
  route: BodyRoute,
  open: OpenBody,
  done: Done,
): void {
  if (payload.destroyed) done(payloadError(payload.errored))
  else new PayloadReading(request, payload, route, open, done).begin()
}

// A class, since closures for all of these steps would be made anew for each request.
class PayloadReading {
  /** It is dropped when reading stops, since the payload's listeners last as long as the request. */
  private sink: BodySink | undefined = undefined
  private size = 0
  private isReading = true

  constructor(
    private readonly request: FastifyRequest,
    private readonly payload: Payload,
    private readonly route: BodyRoute,
    private readonly openBody: OpenBody,
    private readonly done: Done,
  ) {}

  begin(): void {
    const { request, payload } = this
    try {
      // A body that is known to be there can be refused before any of it arrives.
      if (Number(request.headers['content-length']) > 0) this.sink = this.open()
    } catch (error) {
      return this.refuse(error)
    }
    const onBreak = this.onBreak.bind(this)
    // The request itself reports a cut as an error, but a hook's stream may just close.
    if (payload !== request.raw) payload.on('close', onBreak)
    payload.on('data', this.onData.bind(this)).on('end', this.onEnd.bind(this)).on('error', onBreak).resume()
  }

  private open(): BodySink {
    const { request, payload } = this
    const coding = request.headers['content-encoding']
    if (coding && isAsSent(request, payload) && !/^identity$/i.test(coding)) throw unsupportedEncoding(coding)
    return this.openBody(request, this.route)
  }

  private onData(data: Buffer | string): void {
    if (!this.isReading || data.length === 0) return
    const { payload, route } = this
    const chunk = typeof data === 'string' ? Buffer.from(data) : data
    this.size += chunk.length
    // Sinks count decoded bytes, and an encoded body could be padded without end.
    if ((payload.receivedEncodedLength ?? 0) - this.size > route.bodyLimit)
      return this.refuse(tooLarge(route.bodyLimit))
    try {
      const drained = (this.sink ??= this.open()).write(chunk)
      if (!drained) return
      payload.pause()
      drained.then(
        () => this.isReading && payload.resume(),
        (error: unknown) => this.refuse(error),
      )
    } catch (error) {
      this.refuse(error)
    }
  }

  private onEnd(): void {
    if (!this.isReading) return
    const { request, payload, size, done } = this
    const declared = request.headers['content-length']
    if (declared !== undefined && Number(declared) !== (payload.receivedEncodedLength || size))
      return this.refuse(
        refusal('malformed', `The body is not the ${declared} bytes that Content-Length says.`),
      )
    // HTTP/2 ends the stream of a request that the client has reset, as if all of it had come.
    if (request.raw.aborted) return this.refuse(brokenPayload())
    let body: unknown
    try {
      body = size > 0 ? this.sink!.end() : undefined
    } catch (error) {
      return this.refuse(error)
    }
    this.stop()
    if (body instanceof Promise) body.then((value) => done(null, value), done)
    else done(null, body)
  }

  private onBreak(cause?: Error): void {
    if (this.isReading) this.refuse(payloadError(cause))
  }

  private refuse(error: unknown): void {
    if (!this.isReading) return
    this.stop()
    // The rest of a request is discarded. A hook's stream is stopped, or it would go on inflating for nobody.
    if (this.payload === this.request.raw) this.payload.resume()
    else this.payload.pause()
    this.done(error as Error)
  }

  private stop(): void {
    this.isReading = false
    this.sink = undefined
  }
}

/** Whether nothing has decoded the bytes that the client sent. */
function isAsSent(request: FastifyRequest, payload: Payload): boolean {
  return payload === request.raw || (payload instanceof ReplayedPayload && !payload.receivedEncodedLength)
}
