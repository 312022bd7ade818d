import type { InstanceOf } from '../../decorators/checks/sites.js'
import type { BinderToken } from '../model/binders.js'
import type { Lifetime, ServiceToken } from '../model/providers.js'

// A string or a symbol says nothing of its service's type, so the factory's own parameter types stand.
// oxlint-disable-next-line typescript/no-explicit-any
type Untyped = any

type ServiceOf<Token> =
  Token extends BinderToken<infer Value> ? Value : Token extends string | symbol ? Untyped : InstanceOf<Token>

/** A provider whose factory fits its tokens. */
export interface FactoryProvider<Token extends ServiceToken, Tokens extends readonly ServiceToken[]> {
  readonly provide: Token
  readonly inject?: Tokens
  readonly useFactory: NoInfer<
    (
      ...injected: { -readonly [Index in keyof Tokens]: ServiceOf<Tokens[Index]> }
    ) => ServiceOf<Token> | PromiseLike<ServiceOf<Token>>
  >
  readonly lifetime?: Lifetime
  readonly dispose?: NoInfer<(instance: ServiceOf<Token>) => unknown>
}

/**
 * Gives a provider back as it is. It is here for tsc, which checks the factory against the provider's class tokens.
 *
 * @example provider({ provide: Mailer, inject: [Settings], useFactory: (settings) => new Mailer(settings.smtpUrl) })
 */
export function provider<Token extends ServiceToken, const Tokens extends readonly ServiceToken[] = []>(
  given: FactoryProvider<Token, Tokens>,
): FactoryProvider<Token, Tokens> {
  return given
}
