import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { isClosed, onceOver } from '../response/connection.js'
import { abortWithStream } from '../response/open-streams.js'
import { isAnswered } from '../response/own-answer.js'
import { BinderAnswer } from '../services/binder-answer.js'
import type { BinderRun } from '../services/binder-run.js'
import type { Container } from '../services/container.js'
import type { RequestScope } from '../services/request-scope.js'

/** One run of a handler. Its scope and its signal are made only if something asks for them. */
export class Exchange {
  /** What the client sent, once it has been found valid: a value for each of the endpoint's inputs. */
  inputs: readonly unknown[] | undefined = undefined
  /** Set if the endpoint has binders. */
  binders: BinderRun<Exchange> | undefined = undefined
  /** What the filters' calls of `next` gave, if a binder may have to wait for those that they did not wait for. */
  nextCalls: Promise<unknown>[] | undefined = undefined
  /** The clock of `@Timeout`. */
  timer: NodeJS.Timeout | undefined = undefined
  /** The streams that filters may be reading. A timeout breaks them off, so that those filters end. */
  renderedStreams: Readable[] | undefined = undefined
  private heldScope: RequestScope | undefined = undefined
  private controller: AbortController | undefined = undefined

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly container: Container,
  ) {}

  /** The request's services, kept alive until `release`. */
  scope(): RequestScope {
    return (this.heldScope ??= this.container.scopeOf(this.request).hold())
  }

  /** Says that the handler, and any stream it returned, has ended. */
  release(): void {
    this.heldScope?.release()
  }

  /** Aborts when the client leaves. It is not `request.signal`, which also aborts when a healthy POST's body has been read. */
  signal(): AbortSignal {
    if (this.controller) return this.controller.signal
    const { reply } = this
    const controller = (this.controller = new AbortController())
    abortWithStream(reply, controller)
    const abortIfLeft = (): void => {
      if (!reply.raw.writableEnded) controller.abort(new DOMException('The client has left.', 'AbortError'))
    }
    if (isClosed(reply)) abortIfLeft()
    else onceOver(reply, abortIfLeft)
    return controller.signal
  }

  /** Whether an error only says that the signal was aborted. */
  isAbortReason(error: unknown): boolean {
    const signal = this.controller?.signal
    return (
      signal?.aborted === true &&
      (error === signal.reason || (error as Error | undefined)?.name === 'AbortError')
    )
  }

  /** Keeps a handler from starting once the client has been told that its time is up. */
  throwIfTimedOut(): void {
    const reason = this.controller?.signal.reason as DOMException | undefined
    if (reason?.name === 'TimeoutError') throw reason
  }

  /** Keeps a binder, or what needs one, from starting after a timeout or an answer that was sent through the reply. */
  throwIfAnswered(): void {
    this.throwIfTimedOut()
    if (isAnswered(this.reply)) throw new BinderAnswer('reply.send', undefined)
  }

  /** Says that the time is up. It aborts the signal, also for code that has yet to ask for it. */
  abort(reason: DOMException): void {
    ;(this.controller ??= new AbortController()).abort(reason)
    for (const stream of this.renderedStreams ?? []) stream.destroy(reason)
  }
}
