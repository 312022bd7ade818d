import {
  currentEndpoint,
  From,
  FromServices,
  Produces,
  renderAnswer,
  Results,
  UseFilters,
  type EndpointDecorator,
  type EndpointFilter,
  type FilterContext,
  type FilterNext,
  type HttpResult,
} from '../index.js'
import { OptionalKey, RequiredKey, type Attempt } from './attempt.js'
import { fingerprintOf, isSameRequest, sha256 } from './fingerprint.js'
import { IdempotencySettings } from './options.js'
import { IdempotencyStore, type KeyClaim } from './store.js'
import { answerToKeep, NOT_KEPT, replayOf } from './stored-answer.js'

/** The options of `@Idempotent`. */
export interface IdempotentOptions {
  /** With `false`, a request with no key is handled as if the endpoint were not idempotent. */
  readonly required?: boolean
}

/**
 * Makes an endpoint safe to retry: a request that repeats an `Idempotency-Key` gets the first answer, and does no work.
 * The plugin's `services` need `...idempotency({ owner })`.
 *
 * @example
 * \@Post('/payments')
 * \@Authorize()
 * \@Idempotent()
 * export class Pay {}
 */
export function Idempotent(options: IdempotentOptions = {}): EndpointDecorator {
  const { required = true, ...others } = options
  if (typeof options !== 'object' || typeof required !== 'boolean' || Object.keys(others).length > 0)
    throw new TypeError('Write @Idempotent(), or @Idempotent({ required: false }).')
  return UseFilters(required ? WithRequiredKey : WithOptionalKey)
}

// An endpoint may be marked twice, as on its class and on its method, and must not find its own claim in the way.
const started = new WeakSet<FilterContext['request']>()

function filterWith(Key: typeof RequiredKey | typeof OptionalKey): EndpointFilter {
  @Produces(401)
  @Produces(409, { description: 'A request with this `Idempotency-Key` is still running.' })
  @Produces(422, { description: 'This `Idempotency-Key` was used for another request.' })
  class IdempotentFilter {
    // A filter further out could begin the transaction, and the key would be released before the commit.
    static readonly outermost = Number.MAX_SAFE_INTEGER

    // The attempt is first, so that it begins before a transaction that the store takes.
    constructor(
      @From(Key) private readonly attempt: Attempt,
      @FromServices(IdempotencyStore) private readonly store: IdempotencyStore,
      @FromServices(IdempotencySettings) private readonly settings: IdempotencySettings,
    ) {}

    async invoke(context: FilterContext, next: FilterNext): Promise<unknown> {
      const { attempt, store, settings } = this
      if (!attempt.identity || started.has(context.request)) return next()
      started.add(context.request)
      const key = keyOf(context, attempt.identity)
      const fingerprint = await fingerprintOf(context)
      const claim = await store.claim(key, fingerprint)
      if (claim.state !== 'claimed') return answerToRepeat(claim, fingerprint)
      attempt.release = () => store.release(key, false)
      const response = await renderAnswer(context, next())
      if (response.status >= 400) return response
      const answer = await answerToKeep(response)
      if (answer === NOT_KEPT) context.request.log.warn('The answer to an Idempotency-Key cannot be kept')
      await store.save(key, { ...answer, fingerprint, expiresAt: new Date(Date.now() + settings.ttl) })
      // A binder may put another answer in its place, such as a redirect after a commit that failed.
      attempt.release = (hasSucceeded) =>
        store.release(key, hasSucceeded && context.reply.statusCode === response.status)
      return response
    }
  }
  return IdempotentFilter
}

const WithRequiredKey = filterWith(RequiredKey)
const WithOptionalKey = filterWith(OptionalKey)

/** An endpoint is known by its route and not by its name, so that keys outlive the renaming of a class. */
function keyOf({ request }: FilterContext, identity: readonly string[]): string {
  const { method, path, constraints } = currentEndpoint(request)!
  return sha256(JSON.stringify([method, path, Object.entries(constraints).map(String).sort(), identity]))
}

function answerToRepeat(
  claim: Exclude<KeyClaim, { state: 'claimed' }>,
  fingerprint: string,
): Response | HttpResult {
  const first = claim.state === 'answered' ? claim.answer.fingerprint : claim.fingerprint
  if (first !== undefined && !isSameRequest(first, fingerprint))
    return Results.problem({ status: 422, detail: 'This Idempotency-Key was used for another request.' })
  if (claim.state === 'running')
    return Results.conflict('A request with this Idempotency-Key is still running.').header('retry-after', 1)
  if (claim.answer.status === NOT_KEPT.status)
    return Results.conflict(
      'The request with this Idempotency-Key was carried out, but its answer was not kept.',
    )
  return replayOf(claim.answer)
}
