import type { Antiforgery } from '../auth/antiforgery.js'
import type { AuthOptions } from '../auth/auth-options.js'
import type { OpenEvents } from '../respond/open-events.js'
import type { Refusals } from '../respond/refusals.js'
import type { Container } from '../services/container.js'

/** What the requests of one registration of the plugin share. */
export interface Runtime {
  readonly container: Container
  readonly refusals: Refusals
  readonly auth: AuthOptions | undefined
  readonly antiforgery: Antiforgery
  readonly openEvents: OpenEvents
}
