import type { AuthorizeRule } from '../lib/model/auth-options.js'
import type { EndpointDecorator } from './endpoint-decorator.js'
import { annotate } from './records.js'

/**
 * Requires a signed-in user, and optionally roles, scopes, a policy or a way to sign in. Every `@Authorize` must pass.
 *
 * @example \@Authorize({ roles: ['admin'], policy: 'Todos.Write' })
 * @example \@Authorize({ scopes: ['todos:write'], schemes: ['bearer', 'apiKey'] })
 * @example \@Authorize({ anyOf: [{ scopes: ['todos:write'] }, { roles: ['admin'] }] })
 */
export function Authorize(...args: [] | [rule: AuthorizeRule]): EndpointDecorator {
  return annotate({ kind: 'Authorize', args })
}

/** Lifts the rules of outer levels: `requireByDefault`, groups, base classes and, on a method, its class. */
export function AllowAnonymous(...args: []): EndpointDecorator {
  return annotate({ kind: 'AllowAnonymous', args })
}

/** Accepts form posts from other sites, which are otherwise refused with 403. */
export function DisableAntiforgery(...args: []): EndpointDecorator {
  return annotate({ kind: 'DisableAntiforgery', args })
}
