import type { Class } from '../model/annotations.js'
import { isDependency, valueBindings, type BinderDefinition } from '../model/definition.js'
import { HttpContext } from '../model/http-context.js'
import type { ServiceResolver, ServiceToken } from '../model/providers.js'
import { ServiceScopes } from '../model/service-scopes.js'
import { nameOf, Subject, type DescribeContext } from '../reflection/subject.js'
import {
  classRegistration,
  entryRegistration,
  entryToken,
  isBinderClass,
  providedToken,
  serviceOptionsOf,
  tokenName,
  type Registration,
} from './registration.js'
import { isClassToken } from './service-binding.js'

/** Describes the `bind` of `type`, which runs for `token`, apart from any endpoint. */
export type DescribeBinder = (token: Class, type: Class) => BinderDefinition

// The token of Fastify's interface. The app's logger comes last, after a provider and after the resolver.
const LOGGER = 'FastifyBaseLogger'

/** Which registration each token stands for. It makes no instance. */
export class ServiceGraph {
  /** What the `services` option lists, less what later entries override. */
  readonly listed: Registration[] = []
  /** The registered tokens that are `@Binder` classes, whatever stands in their place. */
  readonly binderTokens = new Set<ServiceToken>()
  private readonly registrations = new Map<ServiceToken, Registration>([
    [HttpContext, { kind: 'context', label: 'HttpContext', lifetime: 'scoped', dependencies: [] }],
    [ServiceScopes, { kind: 'scopes', label: 'ServiceScopes', lifetime: 'singleton', dependencies: [] }],
  ])
  private readonly filters = new Map<Class, Registration>()
  private readonly reaches = new Map<Registration, readonly Registration[]>()

  constructor(
    discovered: readonly Class[],
    entries: readonly unknown[],
    readonly resolver: ServiceResolver | undefined,
    readonly describeContext: DescribeContext,
    private readonly describeBinder: DescribeBinder,
  ) {
    this.addEntries(entries)
    this.addDiscovered(discovered)
    // So that one which only a job takes is checked too.
    for (const type of discovered.filter(isBinderClass)) this.find(type)
  }

  /** Registers one of the framework's own values, unless the app has put its own in that place. */
  addDefault(token: Class, value: unknown): void {
    if (this.registrations.has(token)) return
    this.registrations.set(token, {
      kind: 'value',
      value,
      label: token.name,
      lifetime: 'singleton',
      dependencies: [],
    })
  }

  /** Every registration known so far. */
  all(): Registration[] {
    return [...new Set(this.registrations.values())]
  }

  /** A token's registration. A `@Service` or `@Binder` class is registered by this use, and the resolver gets the rest. */
  find(token: ServiceToken): Registration | undefined {
    let registration = this.registrations.get(token)
    if (registration) return registration
    if (isBinderClass(token)) {
      registration = this.asBinder(token, classRegistration(token, this.describeContext))
    } else if (isClassToken(token) && serviceOptionsOf(token)) {
      const provided = this.registrations.get(providedToken(token, this.describeContext))
      const isThisClass = provided?.kind === 'class' && provided.type === token
      registration = isThisClass ? provided : classRegistration(token, this.describeContext)
    } else if (this.resolver?.has(token)) {
      const label = tokenName(token, this.describeContext)
      registration = { kind: 'external', token, label, lifetime: 'transient', dependencies: [] }
    } else if (token === LOGGER) {
      registration = { kind: 'logger', label: LOGGER, lifetime: 'singleton', dependencies: [] }
    }
    if (registration) this.registrations.set(token, registration)
    return registration
  }

  /** A checked registration, and all that is made for it, directly or not. */
  reachOf(registration: Registration): readonly Registration[] {
    let reach = this.reaches.get(registration)
    if (reach) return reach
    const found = new Set([registration])
    for (const { dependencies } of found) {
      for (const { token } of dependencies) {
        const needed = token === undefined ? undefined : this.registrations.get(token)
        if (needed) found.add(needed)
      }
    }
    this.reaches.set(registration, (reach = [...found]))
    return reach
  }

  /** Whether a token has been registered. */
  isKnown(token: ServiceToken): boolean {
    return this.registrations.has(token)
  }

  /** Runs `register`, and forgets what it registered if it found mistakes. Returns whether it was kept. */
  tryRegistering(register: () => void): boolean {
    const tokens = this.registrations.size
    const mistakes = this.describeContext.diagnostics.length
    register()
    if (this.describeContext.diagnostics.length === mistakes) return true
    for (const token of [...this.registrations.keys()].slice(tokens)) this.registrations.delete(token)
    return false
  }

  /** A filter class's registration. Unless it is a service, each request gets its own. */
  findFilter(type: Class): Registration {
    const registration =
      this.filters.get(type) ??
      this.find(type) ??
      classRegistration(type, this.describeContext, { lifetime: 'transient' })
    this.filters.set(type, registration)
    return registration
  }

  private addEntries(entries: readonly unknown[]): void {
    // What is overridden is never read, so a test can swap out a service that it could not build.
    const last = new Map<ServiceToken, { entry: object; subject: Subject; index: number }>()
    for (const [index, entry] of entries.entries()) {
      const subject = new Subject(`services[${index}]`, this.describeContext)
      const token = entryToken(entry, subject)
      if (token !== undefined) last.set(token, { entry: entry as object, subject, index })
    }
    const replaced = new Map<ServiceToken, Class>()
    for (const [token, { entry, subject, index }] of last) {
      if (typeof entry === 'function' && (last.get(entry)?.index ?? index) > index) {
        replaced.set(token, entry as Class)
        continue
      }
      const given = entryRegistration(entry, token, subject)
      if (!given) continue
      const registration = isBinderClass(token) ? this.asBinder(token, given) : given
      this.registrations.set(token, registration)
      this.listed.push(registration)
    }
    for (const [token, type] of replaced) {
      const override = this.registrations.get(type)
      if (override) this.registrations.set(token, this.providerOf(token, type, override))
    }
  }

  /** A class under a binder's token is a binder. A value or a factory there only stands in for its value. */
  private asBinder(token: Class, given: Registration): Registration {
    this.binderTokens.add(token)
    if (given.kind !== 'class') return given
    const definition = this.describeBinder(token, given.type)
    return {
      kind: 'binder',
      label: given.label,
      lifetime: 'scoped',
      dependencies: [...given.dependencies, ...valueBindings(definition).filter(isDependency)],
      instance: { ...given, lifetime: 'transient' },
      definition,
    }
  }

  private addDiscovered(classes: readonly Class[]): void {
    const overrides = new Map(this.registrations)
    const providers = new Map<ServiceToken, Class>()
    for (const type of classes.filter(serviceOptionsOf)) {
      const token = providedToken(type, this.describeContext)
      if (this.registrations.has(token)) continue
      const rival = providers.get(token)
      providers.set(token, type)
      if (!rival) continue
      const problem = `${nameOf(rival, this.describeContext)} provides ${tokenName(token, this.describeContext)} as well.`
      const fix = 'Choose one with { provide, useClass } in the "services" option.'
      Subject.of(type, this.describeContext).report('duplicateService', problem, fix)
    }
    for (const [token, type] of providers) {
      this.registrations.set(token, this.providerOf(token, type, overrides.get(type)))
    }
  }

  /** An entry for a class replaces it under the token that it provides as well, unless it is made from that token. */
  private providerOf(token: ServiceToken, type: Class, override: Registration | undefined): Registration {
    const isReplaced = override?.dependencies.every((dependency) => dependency.token !== token)
    return override && isReplaced ? override : classRegistration(type, this.describeContext)
  }
}
