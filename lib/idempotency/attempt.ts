// A binder that wraps the request ends after those that began later. So this one, which is the first of all, learns
// whether the transaction has committed.
import * as z from 'zod'
import {
  Binder,
  Context,
  currentUser,
  FromHeader,
  FromServices,
  Results,
  Use,
  type HttpContext,
} from '../index.js'
import { IdempotencySettings, type AnyRequest } from './options.js'

/** The header that carries a key. */
export const KEY_HEADER = 'idempotency-key'

/** One request to an idempotent endpoint. */
export interface Attempt {
  /** The owner and the client's key. Absent if the key is optional and none was sent. */
  readonly identity: readonly [owner: string, key: string] | undefined
  /** Set by whoever claims the key. */
  release?: (hasSucceeded: boolean) => void | Promise<void>
}

const Key = z
  .string()
  .min(1)
  .max(255)
  .describe(
    'A unique value for this operation, such as a UUID. Send the same one when you retry, and the work is done only once.',
  )

@Binder()
export class RequiredKey {
  bind(
    @FromHeader(KEY_HEADER, Key) key: string,
    @FromServices(IdempotencySettings) settings: IdempotencySettings,
    @Context() context: HttpContext,
    @Use() use: Use<Attempt>,
  ): Promise<unknown> {
    return attempt(key, settings, context, use)
  }
}

@Binder()
export class OptionalKey {
  bind(
    @FromHeader(KEY_HEADER, Key.optional()) key: string | undefined,
    @FromServices(IdempotencySettings) settings: IdempotencySettings,
    @Context() context: HttpContext,
    @Use() use: Use<Attempt>,
  ): Promise<unknown> {
    return key === undefined ? use({ identity: undefined }) : attempt(key, settings, context, use)
  }
}

async function attempt(
  key: string,
  settings: IdempotencySettings,
  { request }: HttpContext,
  use: Use<Attempt>,
): Promise<unknown> {
  const owner = await settings.owner(currentUser(request), request as AnyRequest)
  if (!owner && owner !== 0 && owner !== 0n) return Results.unauthorized()
  // As text, every object would be the same owner.
  if (!['string', 'number', 'bigint'].includes(typeof owner))
    throw new TypeError(`The "owner" of idempotency() must give text or a number, not ${typeof owner}.`)
  const current: Attempt = { identity: [String(owner), unquoted(key)] }
  const hasSucceeded = await use(current).then(
    () => true,
    () => false,
  )
  try {
    await current.release?.(hasSucceeded)
  } catch (err) {
    // The work is committed or rolled back by now, and the answer must go on saying which.
    request.log.error({ err }, 'An idempotency key could not be released')
  }
  return undefined
}

/** The draft writes a key in quotes, and most clients leave them out. */
function unquoted(key: string): string {
  return /^"(.+)"$/.exec(key)?.[1]!.replace(/\\(["\\])/g, '$1') ?? key
}
