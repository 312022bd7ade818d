import type { AuthorizeRule } from './auth-options.js'
import type { Envelope } from './envelope.js'
import type { EndpointFilter } from './filter.js'
import type { OperationFields } from './operation-fields.js'

/**
 * What a set of endpoints shares. It is a plain object, shared by import.
 *
 * @example
 * export const admin: GroupOptions = { parent: api, prefix: 'admin', authorize: { roles: ['admin'] } }
 */
export interface GroupOptions {
  readonly prefix?: string
  readonly tags?: readonly string[]
  /** `true` requires a signed-in user; `false` adds no rule and lifts none. */
  readonly authorize?: boolean | AuthorizeRule
  /** Served, but left out of the document. */
  readonly hidden?: boolean
  /** Asked once, at start-up. */
  readonly enabled?: boolean | (() => boolean)
  readonly filters?: readonly EndpointFilter[]
  /** Statuses that any of its endpoints may answer with, such as those of a hook. They are only documented. */
  readonly produces?: readonly number[]
  /** Fields for the operation of each endpoint, as in `@Operation`. */
  readonly operation?: Omit<OperationFields, 'operationId'>
  /** Goes around every 2xx JSON body. The innermost group decides, and `false` lifts an outer one's. */
  readonly envelope?: Envelope | false
  /**
   * With `'refuse'`, a member of a JSON body that its type lacks is a 400. The default is `'drop'`, and the innermost
   * group decides.
   */
  readonly unknownMembers?: 'drop' | 'refuse'
  readonly parent?: GroupOptions
}
