import type { Class } from '../model/annotations.js'
import type { Declaration } from '../model/declaration.js'
import type { BinderDefinition, Dependency } from '../model/definition.js'
import type { Lifetime, ServiceOptions, ServiceToken } from '../model/providers.js'
import { argumentsOf, classLevel, has } from '../reflection/lineage.js'
import { nameOf, Subject, type DescribeContext } from '../reflection/subject.js'
import { constructorBindings, dependencyOn, isClassToken, isToken } from './service-binding.js'

/** Where one service's instance comes from. */
export type Registration = {
  /** Names it in messages. */
  readonly label: string
  readonly lifetime: Lifetime
  readonly dependencies: readonly Dependency[]
  readonly dispose?: ((instance: unknown) => unknown) | undefined
} & (
  | { readonly kind: 'class'; readonly type: Class }
  | { readonly kind: 'factory'; readonly factory: (...injected: unknown[]) => unknown }
  | { readonly kind: 'value'; readonly value: unknown }
  /** The request's `HttpContext`. */
  | { readonly kind: 'context' }
  /** The built-in `ServiceScopes`. */
  | { readonly kind: 'scopes' }
  /** The app's logger. */
  | { readonly kind: 'logger' }
  /** The value of a binder. Its dependencies are those of its constructor, then those of `bind`. */
  | { readonly kind: 'binder'; readonly instance: Registration; readonly definition: BinderDefinition }
  /** Left to the `resolver` option. */
  | { readonly kind: 'external'; readonly token: ServiceToken }
)

/** The node of a binder in the graph. */
export type BinderRegistration = Extract<Registration, { kind: 'binder' }>

const LIFETIMES: readonly unknown[] = ['singleton', 'scoped', 'transient']
const SERVICE_FIELDS: readonly (keyof ServiceOptions)[] = ['lifetime', 'provides']
const TOKEN = 'a class, a string or a symbol'

/** The class behind a registration, if the container constructs one. */
export function serviceDeclaration(registration: Registration): Declaration | undefined {
  if (registration.kind === 'binder') return serviceDeclaration(registration.instance)
  return registration.kind === 'class'
    ? { className: registration.label, type: registration.type }
    : undefined
}

/** A token as messages show it. */
export function tokenName(token: ServiceToken, describeContext: DescribeContext): string {
  if (isClassToken(token)) return nameOf(token, describeContext)
  return typeof token === 'string' ? `"${token}"` : token.toString()
}

/** What a class's own `@Service` says, or `undefined` if it has none. */
export function serviceOptionsOf(type: Class): ServiceOptions | undefined {
  const [args] = argumentsOf([classLevel(type)], 'Service')
  return args && ((args[0] as ServiceOptions | undefined) ?? {})
}

/** Whether a token is a class with a `@Binder` of its own. */
export function isBinderClass(token: ServiceToken): token is Class {
  return isClassToken(token) && has(classLevel(token), 'Binder')
}

/** The token that a class is registered under: the one it `provides`, else itself. */
export function providedToken(type: Class, describeContext: DescribeContext): ServiceToken {
  const options = serviceOptionsOf(type)
  if (typeof options !== 'object' || !('provides' in options)) return type
  if (isToken(options.provides)) return options.provides
  return Subject.of(type, describeContext).reject('the token it provides', options.provides, TOKEN) ?? type
}

/** A class that the container constructs. Unless told otherwise, it lives as its `@Service` says. */
export function classRegistration(
  type: Class,
  describeContext: DescribeContext,
  { lifetime, dispose }: Partial<Pick<Registration, 'lifetime' | 'dispose'>> = {},
): Registration {
  const subject = Subject.of(type, describeContext)
  const options = serviceOptionsOf(type) ?? {}
  // If a lifetime were ignored, one request's instance would be shared with all the others.
  if (typeof options === 'object') subject.rejectUnknownFields('its @Service', options, SERVICE_FIELDS)
  else subject.reject('the argument of @Service', options, `{ ${SERVICE_FIELDS.join(', ')} }`)
  return {
    kind: 'class',
    type,
    label: subject.label,
    lifetime: lifetimeOf(lifetime ?? options.lifetime, subject),
    dependencies: constructorBindings(type, subject),
    dispose,
  }
}

/** The token of an entry in the `services` option. */
export function entryToken(entry: unknown, subject: Subject): ServiceToken | undefined {
  if (typeof entry === 'function') return providedToken(entry as Class, subject.describeContext)
  if (typeof entry !== 'object' || entry === null)
    return subject.reject('the entry', entry, 'a class or a provider')
  const { provide } = entry as { provide?: unknown }
  return isToken(provide) ? provide : subject.reject('"provide"', provide, TOKEN)
}

/** Reads an entry of the `services` option that has a valid token. */
export function entryRegistration(
  entry: object,
  token: ServiceToken,
  subject: Subject,
): Registration | undefined {
  const { describeContext } = subject
  if (typeof entry === 'function') return classRegistration(entry as Class, describeContext)
  const { useValue, useClass, useFactory, inject = [], lifetime, dispose } = entry as Record<string, unknown>
  const label = tokenName(token, describeContext)
  const ways = ['useValue', 'useClass', 'useFactory'].filter((way) => way in entry)
  const allowed = ['provide', ...ways, ...(ways[0] === 'useValue' ? [] : ['lifetime', 'dispose'])]
  if (ways[0] === 'useFactory') allowed.push('inject')
  if (ways.length !== 1 || Object.keys(entry).some((key) => !allowed.includes(key))) {
    const fix =
      'Write { provide, useValue }, { provide, useClass, lifetime?, dispose? } or { provide, useFactory, inject?, lifetime?, dispose? }.'
    return subject.report(
      'invalidOption',
      `the provider of ${label} has the fields ${Object.keys(entry).join(', ')}.`,
      fix,
    )
  }
  if (ways[0] === 'useValue') {
    // A binder's value belongs to one request, also in a test, and may be `undefined`.
    if (isBinderClass(token))
      return { kind: 'value', value: useValue, label, lifetime: 'scoped', dependencies: [] }
    if (useValue === undefined) return subject.reject('"useValue"', useValue, 'a value')
    return { kind: 'value', value: useValue, label, lifetime: 'singleton', dependencies: [] }
  }
  const maker = useClass ?? useFactory
  if (typeof maker !== 'function') return subject.reject(`"${ways[0]}"`, maker, 'a class or a function')
  if (dispose !== undefined && typeof dispose !== 'function')
    return subject.reject('"dispose"', dispose, 'a function')
  const keeping = { lifetime, dispose } as Partial<Pick<Registration, 'lifetime' | 'dispose'>>
  if (useClass && isBinderClass(token) && (lifetime ?? 'scoped') !== 'scoped') {
    const problem = `${label} is a binder, which runs once in each request, but its provider has another lifetime.`
    return subject.report('invalidOption', problem, 'Remove the lifetime.')
  }
  if (useClass) return classRegistration(maker as Class, describeContext, keeping)
  if (!Array.isArray(inject)) return subject.reject('"inject"', inject, 'a list of tokens')
  if (maker.length > inject.length) {
    const problem = `the factory of ${label} takes ${maker.length} arguments, but "inject" lists ${inject.length}.`
    return subject.report('invalidOption', problem, 'List a token for each.')
  }
  return {
    kind: 'factory',
    factory: maker as (...injected: unknown[]) => unknown,
    label,
    lifetime: lifetimeOf(keeping.lifetime ?? (isBinderClass(token) ? 'scoped' : undefined), subject),
    dependencies: inject.flatMap(
      (given: unknown, index) => dependencyOn(given, `inject[${index}]`, subject) ?? [],
    ),
    dispose: keeping.dispose,
  }
}

function lifetimeOf(given: Lifetime | undefined, subject: Subject): Lifetime {
  if (given === undefined || LIFETIMES.includes(given)) return given ?? 'singleton'
  return subject.reject(`the lifetime "${given}"`, given, LIFETIMES.join(', ')) ?? 'singleton'
}
