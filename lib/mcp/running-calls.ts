// Before revision 2026-07-28, a client cancels a call in a second request, which a stateless SDK server cannot
// connect with the first.
import { isDeepStrictEqual } from 'node:util'
import type { FastifyRequest } from 'fastify'
import { currentUser } from '../request/auth/authorize.js'

interface RunningCall {
  readonly id: unknown
  readonly caller: FastifyRequest
  readonly controller: AbortController
}

/** The calls that this instance is running. */
export class RunningCalls {
  private readonly calls = new Set<RunningCall>()

  /** Runs a call, with a signal that aborts when `signal` does or the call is cancelled. A cancelled call gives nothing. */
  async run<Result>(
    id: unknown,
    caller: FastifyRequest,
    signal: AbortSignal,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | undefined> {
    const call = { id, caller, controller: new AbortController() }
    this.calls.add(call)
    try {
      const result = await work(AbortSignal.any([signal, call.controller.signal]))
      return call.controller.signal.aborted ? undefined : result
    } finally {
      this.calls.delete(call)
    }
  }

  /** Cancels the caller's call of this id. Each client counts its own ids, so where two fit, neither is cancelled. */
  cancel(id: unknown, caller: FastifyRequest): void {
    const identity = identityOf(caller)
    const found = [...this.calls].filter(
      (call) => call.id === id && isDeepStrictEqual(identityOf(call.caller), identity),
    )
    if (found.length === 1) found[0]!.controller.abort()
  }
}

function identityOf(request: FastifyRequest): unknown[] {
  const { ip, url, headers } = request
  return [currentUser(request), ip, url, headers.authorization, headers.cookie, headers['user-agent']]
}
