import { MappingError } from '../diagnostics/mapping-error.js'
import { BINDER, isBinderToken } from '../model/binders.js'
import type { Declaration } from '../model/declaration.js'
import {
  handlerDeclaration,
  isDependency,
  valueBindings,
  type Dependency,
  type Description,
} from '../model/definition.js'
import { isFilterClass } from '../model/filter.js'
import type { ServiceToken } from '../model/providers.js'
import { Subject } from '../reflection/subject.js'
import { isBinderClass, serviceDeclaration, tokenName, type Registration } from './registration.js'
import { dependencyOn } from './service-binding.js'
import type { ServiceGraph } from './service-graph.js'

/** The way from a service, through transient ones, to a scoped one. */
type ScopedChain = readonly Registration[]

/** Walks the graph for missing services, cycles, and scoped services held for longer than a request. */
export class GraphCheck {
  private readonly checked = new Map<Registration, ScopedChain | undefined>()
  private readonly path: Registration[] = []

  constructor(private readonly graph: ServiceGraph) {}

  /** Checks all that an app uses, then the rest. Gives what it uses or lists, dependencies first. */
  checkApp({ endpoints, modules }: Description): Registration[] {
    for (const registration of this.graph.listed) this.check(registration)
    for (const endpoint of endpoints) {
      const services = valueBindings(endpoint).filter(isDependency)
      this.checkDependencies(endpoint.label, [...endpoint.constructorParameters, ...services])
      for (const filter of endpoint.filters)
        if (isFilterClass(filter)) this.check(this.graph.findFilter(filter))
    }
    for (const module of modules) {
      const chain = this.checkDependencies(module.label, module.constructorParameters)
      if (chain)
        this.reportCapture(
          this.subject(module.label, handlerDeclaration(module)),
          'runs once',
          chain,
          'Call resolveService(request, token) in its routes.',
        )
    }
    const used = [...this.checked.keys()]
    for (const registration of this.graph.all()) this.check(registration)
    return used
  }

  /** Registers and checks a token that is first asked for after start-up. Gives whether it is usable. */
  checkLate(token: ServiceToken, asker: string): boolean {
    return this.graph.tryRegistering(() => {
      const dependency = dependencyOn(token, 'the token', this.subject(asker))
      if (dependency) this.checkDependencies(asker, [{ ...dependency, label: 'its token' }])
    })
  }

  private check(registration: Registration): ScopedChain | undefined {
    if (this.checked.has(registration)) return this.checked.get(registration)
    const { label, lifetime, dependencies } = registration
    const subject = this.subject(label, serviceDeclaration(registration))
    if (this.path.includes(registration)) {
      const cycle = [...this.path.slice(this.path.indexOf(registration)), registration]
      const fix = 'Move what they share into a service that needs none of them.'
      return subject.report('serviceCycle', `it needs itself: ${chainText(cycle)}.`, fix)
    }
    this.path.push(registration)
    const held = this.checkDependencies(label, dependencies)
    this.path.pop()
    if (held && lifetime === 'singleton') {
      this.reportCapture(
        subject,
        'is a singleton',
        [registration, ...held],
        `Give ${label} the lifetime 'scoped'.`,
      )
    }
    const chain =
      lifetime === 'scoped'
        ? [registration]
        : lifetime === 'transient' && held
          ? [registration, ...held]
          : undefined
    this.checked.set(registration, chain)
    return chain
  }

  private checkDependencies(label: string, dependencies: readonly Dependency[]): ScopedChain | undefined {
    let held: ScopedChain | undefined
    for (const dependency of dependencies) {
      const { token, label: parameter, declaration } = dependency
      if (token === undefined) continue
      if (isBinderClass(token) !== (dependency.from === 'binder')) {
        const report = dependency.from === 'binder' ? reportNoBinder : reportBinderAsService
        report(this.subject(label).part(parameter, declaration), tokenName(token, this.graph.describeContext))
        continue
      }
      const registration = this.graph.find(token)
      if (registration) {
        const chain = this.check(registration)
        held ??= chain
      } else if (dependency.from === 'services' && !dependency.optional) {
        const name = tokenName(token, this.graph.describeContext)
        const fix =
          typeof token === 'function'
            ? `Put @Service() on ${name}, or @Service({ provides: ${name} }) on a class that is scanned or listed, or add a provider to the "services" option.`
            : `Add { provide: ${name}, useClass } or another provider to the "services" option.`
        // A package's token knows what its users have to add.
        const { howToProvide } = Object(token) as { howToProvide?: unknown }
        const ownFix = typeof howToProvide === 'string' ? howToProvide : undefined
        const mayBeData = typeof token === 'function' && declaration && declaration.member !== 'constructor'
        const orData = mayBeData
          ? ' If the client sends it, mark the parameter @FromBody() or @FromQuery(), or make it an interface or a schema.'
          : ''
        this.subject(label)
          .part(parameter, declaration)
          .report('missingService', `no service is registered for ${name}.`, ownFix ?? fix + orData)
      }
    }
    return held
  }

  private reportCapture(subject: Subject, why: string, chain: ScopedChain, fix: string): void {
    const problem = `it ${why}, but holds ${chain.at(-1)!.label}, which belongs to one request (${chainText(chain)}).`
    subject.report('capturedScope', problem, fix)
  }

  private subject(label: string, declaration?: Declaration): Subject {
    return new Subject(label, this.graph.describeContext, declaration)
  }
}

/** The registration of a token that is asked for by hand. Throws if start-up has not seen it, and it is unusable. */
export function checkedRegistration(graph: ServiceGraph, given: ServiceToken, asker: string): Registration {
  const isFrom = isBinderToken(given)
  const token = isFrom ? given[BINDER] : given
  const { diagnostics } = graph.describeContext
  const known = diagnostics.length
  const isChecked = graph.isKnown(token) && graph.binderTokens.has(token) === isFrom
  if (isChecked || new GraphCheck(graph).checkLate(given, asker)) return graph.find(token)!
  throw new MappingError(diagnostics.splice(known))
}

/** Reports a parameter whose type is a binder's class, where its value was meant. */
export function reportBinderAsService(subject: Subject, name: string): undefined {
  const fix = `Take its value, as From<${name}> or From(${name}).`
  return subject.report('invalidDeclaration', `${name} is a binder, and cannot be taken as a service.`, fix)
}

/** Reports a `From` of a class that has no `@Binder`. */
export function reportNoBinder(subject: Subject, name: string): undefined {
  const fix = `Put @Binder() on ${name}, or take it as a service, without From.`
  return subject.report('invalidDeclaration', `From needs a binder, but ${name} is none.`, fix)
}

function chainText(chain: readonly Registration[]): string {
  return chain.map(({ label }) => label).join(' -> ')
}
