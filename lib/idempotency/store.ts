/** The first answer to a key, as a store keeps it. */
export interface StoredAnswer {
  /** Tells the request that got this answer from any other. */
  readonly fingerprint: string
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  readonly body: Uint8Array
  /** From this moment the key counts as unused, and the answer may be deleted. */
  readonly expiresAt: Date
}

/** What a store finds when a request asks for a key. */
export type KeyClaim =
  /** The key was unused, and now this request holds it. */
  | { readonly state: 'claimed' }
  /** Another request holds it. A store that knows that request's fingerprint gives it. */
  | { readonly state: 'running'; readonly fingerprint?: string }
  | { readonly state: 'answered'; readonly answer: StoredAnswer }

/**
 * Where keys and their answers are kept. A subclass is built as a service, so it may be scoped and work in the
 * request's transaction. Each `key` is 64 hex digits, and stands for the endpoint, the owner and the client's key.
 */
export abstract class IdempotencyStore {
  /** The fix that start-up gives an app which lacks this service. */
  static readonly howToProvide: string = 'Add ...idempotency({ owner }) to the "services" option.'

  /** Claims a key, or says why it cannot. It must be atomic, and must never wait for the request that holds the key. */
  abstract claim(key: string, fingerprint: string): KeyClaim | Promise<KeyClaim>

  /** Saves the answer for a claimed key, before the commit. `claim` must not offer it unless that commit succeeds. */
  abstract save(key: string, answer: StoredAnswer): void | Promise<void>

  /**
   * Ends a claim, after the commit or the rollback. Unless the request `hasSucceeded`, the key is unused again and
   * what was saved is dropped. A store that works in the transaction has nothing left to do.
   */
  abstract release(key: string, hasSucceeded: boolean): void | Promise<void>
}
