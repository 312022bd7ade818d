import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { discard } from './content.js'
import { isHeld } from './held-send.js'
import { isAnswered, isTimedOut, takeHandlerTimeout } from './own-answer.js'
import { headOf, restoreHead, type ReplyHead } from './reply-head.js'
import { forgetRefusal, isRefused } from './reply-status.js'

/** An answer's body as it goes out, and the error that it stands for. */
export interface Written {
  /** Text, bytes, a stream or nothing. */
  readonly payload?: unknown
  /** The stream that the handler's result became. It may be using the request's services. */
  readonly stream?: Readable | undefined
  /** What Fastify's `onError` hooks are given when the answer is sent. */
  readonly error?: Error | undefined
}

const AFTER_ON_ERROR = Symbol('fastify-endpoints.afterOnError')

type WaitingReply = FastifyReply & { [AFTER_ON_ERROR]?: { head: ReplyHead; payload: unknown } | undefined }

/** An answer that is trimmed, checked and written, but not sent. Its status and headers are on the reply. */
export class ReadyAnswer {
  /** Whether the caller is to get a status below 400, and not because `formatProblem` or `mapError` gave a failure one. */
  readonly isSuccess: boolean
  private refusal: Error | undefined = undefined

  constructor(
    private readonly reply: FastifyReply,
    private readonly before: ReplyHead,
    readonly written: Written,
    /** What was thrown, as it was thrown. */
    private readonly thrown?: unknown,
  ) {
    this.isSuccess = reply.statusCode < 400 && !written.error && !isRefused(reply) && !isTimedOut(reply)
  }

  /** Why the answer is no success: what was thrown, else an error that names the status. */
  get failure(): unknown {
    if (this.written.error) return this.thrown
    return (this.refusal ??= new Error(`The request is answered with the status ${this.reply.statusCode}.`))
  }

  /** Takes the answer's status and headers off the reply. */
  takeBack(): void {
    if (isAnswered(this.reply)) return
    restoreHead(this.reply, this.before)
    forgetRefusal(this.reply)
  }

  /** Drops the answer, so that another can be sent in its place. */
  discard(): void {
    this.takeBack()
    discard(this.written.stream ?? this.written.payload)
  }
}

/** Sends a body that has been written. For an error, Fastify's `onError` hooks run first, as they do for any other. */
export function sendWritten(reply: WaitingReply, written: Written): void {
  const { payload } = written
  const error = takeHandlerTimeout(reply) ?? written.error
  if (error) {
    reply[AFTER_ON_ERROR] = { head: headOf(reply), payload }
    return void reply.send(error)
  }
  // A serializer that was set on the reply has done its work, and Fastify would run it on the text again.
  if (typeof payload === 'string' && !isHeld(reply)) reply.serializer(unchanged)
  reply.send(payload)
}

function unchanged(text: string): string {
  return text
}

/** Sends the answer that was waiting for Fastify's `onError` hooks. Gives whether there was one. */
export function sendAfterOnError(reply: WaitingReply): boolean {
  const waiting = reply[AFTER_ON_ERROR]
  if (!waiting) return false
  reply[AFTER_ON_ERROR] = undefined
  const { head, payload } = waiting
  reply.code(head.status)
  // Fastify removes these two before it calls an error handler.
  for (const name of ['content-type', 'content-length']) {
    if (name in head.headers) reply.header(name, head.headers[name])
  }
  sendWritten(reply, { payload })
  return true
}
