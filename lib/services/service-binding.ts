import { From, Use } from '../../decorators/binders.js'
import type { Class } from '../model/annotations.js'
import { BINDER, isBinderToken } from '../model/binders.js'
import type { BinderBinding, Dependency, ServiceBinding } from '../model/definition.js'
import { HttpContext } from '../model/http-context.js'
import type { ServiceToken } from '../model/providers.js'
import { constructorTargets, reportUnknown, type BindingTarget } from '../reflection/binding-targets.js'
import type { Subject } from '../reflection/subject.js'

// What metadata shows for data, and for the types that it cannot name.
const NOT_SERVICES = new Set<unknown>([
  Object,
  Function,
  Array,
  String,
  Number,
  Boolean,
  BigInt,
  Symbol,
  Date,
  Promise,
  // A transpiler that sees one file at a time takes these two types for the decorators of the same names.
  From,
  Use,
])

/** Whether a value can name a service. */
export function isToken(value: unknown): value is ServiceToken {
  return typeof value === 'function' || typeof value === 'string' || typeof value === 'symbol'
}

/** Whether a token is a class. At run time a private constructor is like any other. */
export function isClassToken(token: ServiceToken): token is Class {
  return typeof token === 'function'
}

/** The class that emitted metadata shows for a target, if it shows one. */
export function emittedClass(target: BindingTarget): Class | undefined {
  const type = target.emittedType()
  return typeof type === 'function' && !NOT_SERVICES.has(type) ? (type as Class) : undefined
}

/** The token that a decorator gives, else the target's type. */
export function tokenOf(
  target: BindingTarget,
  decorator: 'FromServices' | 'AsParameters',
): ServiceToken | undefined {
  const { annotation, compiled, subject } = target
  if (annotation?.args.length) {
    const [token] = annotation.args
    return isToken(token)
      ? token
      : subject.reject(`the token of @${decorator}`, token, 'a class, a string or a symbol')
  }
  if (compiled?.kind === 'context') return HttpContext
  if (compiled?.kind === 'service') return compiled.token ?? subject.reject('its class', undefined, 'a class')
  const emitted = emittedClass(target)
  if (emitted) subject.describeContext.emittedTokens?.add(emitted)
  return emitted ?? reportUnknown(target, 'its class', `@${decorator}(TheClass)`)
}

/** Binds a target to a service. */
export function serviceBinding(target: BindingTarget): ServiceBinding | undefined {
  const token = tokenOf(target, 'FromServices')
  // With a token written out, the service is required under every transpiler.
  const optional = !target.annotation?.args.length && target.compiled?.optional === true
  if (token === undefined) return undefined
  const { label, subject, compiled } = target
  const isData = compiled?.kind === 'service' && compiled.isData
  return { from: 'services', label, token, optional, declaration: subject.declaration, isData }
}

/** Binds a target to the value of a binder. */
export function binderBinding({
  annotation,
  compiled,
  label,
  subject,
}: BindingTarget): BinderBinding | undefined {
  const token = annotation ? annotation.args[0] : compiled?.kind === 'binder' && compiled.token
  return binderNamed(token, label, subject)
}

/** What a token in `inject`, or one that is asked for by hand, stands for. */
export function dependencyOn(given: unknown, label: string, subject: Subject): Dependency | undefined {
  if (isBinderToken(given)) return binderNamed(given[BINDER], label, subject)
  if (isToken(given)) return { from: 'services', label, token: given, optional: false }
  return subject.reject(label, given, 'a class, a string or a symbol')
}

function binderNamed(token: unknown, label: string, subject: Subject): BinderBinding | undefined {
  if (typeof token !== 'function') return subject.reject('the binder of From', token, 'a @Binder class')
  return { from: 'binder', label, token: token as Class, declaration: subject.declaration }
}

/** The services that a class's constructor takes. Nothing else of an instance is filled. */
export function constructorBindings(type: Class, subject: Subject): Dependency[] {
  subject.describeContext.constructed?.add(type)
  return constructorTargets(type, subject).map(
    (target) =>
      constructorBinding(target) ?? {
        from: 'services',
        label: target.label,
        token: undefined,
        optional: true,
      },
  )
}

function constructorBinding(target: BindingTarget): Dependency | undefined {
  const { annotation, compiled, label, subject } = target
  if (annotation ? annotation.kind === 'From' : compiled?.kind === 'binder') return binderBinding(target)
  if (annotation?.kind === 'Context') return { from: 'services', label, token: HttpContext, optional: false }
  if (annotation && annotation.kind !== 'FromServices') {
    const problem = `a constructor takes only services, not @${annotation.kind}.`
    return subject.report('invalidDeclaration', problem, 'Move the parameter to the handler.')
  }
  if (annotation || !compiled || compiled.kind === 'service' || compiled.kind === 'context') {
    return serviceBinding(target)
  }
  if (compiled.optional) return undefined
  const fix = 'Name its token with @FromServices(token), give it a default, or move it to the handler.'
  return subject.report('unknownParameterType', 'its type is not a service.', fix)
}
