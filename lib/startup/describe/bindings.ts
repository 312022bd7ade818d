import type { HttpMethod } from '../../model/annotations.js'
import { readsBody, sourceOfDecorator } from '../../model/binding-sources.js'
import type { Binding, ObjectBinding, ValueBinding } from '../../model/definition.js'
import { HttpContext } from '../../model/http-context.js'
import type { RouteTemplate } from '../../model/route-template.js'
import {
  constructorTargets,
  propertyTargets,
  reportUnknown,
  type BindingTarget,
} from '../../reflection/binding-targets.js'
import { nameOf, Subject } from '../../reflection/subject.js'
import {
  binderBinding,
  emittedClass,
  isClassToken,
  serviceBinding,
  tokenOf,
} from '../../services/service-binding.js'
import { bodyBinding, isEmittedFile } from './body-binding.js'
import { conventionalSource, conventionalSourceInBinder } from './convention.js'
import { textBinding } from './data-binding.js'
import { checkUndecorated } from './undecorated-values.js'

/** What decides where an undecorated parameter comes from, and whether it can be filled. */
export interface BindingSite {
  readonly method: HttpMethod
  readonly route: RouteTemplate
  readonly isOpen: boolean
}

/** The same for a parameter of `bind`. A binder is also described by itself, with no endpoint. */
export interface BinderSite {
  readonly endpoint: (BindingSite & { readonly label: string }) | undefined
}

type Site = BindingSite | BinderSite

const NO_ENDPOINT = { route: { text: '', segments: [], parameters: [] }, isOpen: false }

/** Says where a target's value comes from, or reports why that cannot be known. */
export function bindingOf(target: BindingTarget, site: Site): Binding | undefined {
  const from = sourceOf(target, site)
  if (from === 'parameters') return objectBinding(target, site)
  if (!target.annotation)
    checkUndecorated(target, from === 'query' && 'method' in site ? site.method : undefined)
  if ('endpoint' in site) return binderParameter(target, from, site)
  if (from !== 'use') return valueBinding(target, from, site)
  const fix = 'Move this work into the bind method of a @Binder class, and take its value with From.'
  return target.subject.report('invalidDeclaration', 'only the bind method of a binder can take Use.', fix)
}

function binderParameter(
  target: BindingTarget,
  from: ValueBinding['from'] | undefined,
  { endpoint }: BinderSite,
): ValueBinding | undefined {
  const { label, subject } = target
  if (readsBody(from)) return reportBodyInBinder(subject)
  if (from !== 'route' && from !== 'user') return valueBinding(target, from, endpoint ?? NO_ENDPOINT)
  // Without an endpoint, all that matters of these two is that they need a request.
  if (!endpoint) return { from: 'request', label }
  const forEndpoint = new Subject(
    `${endpoint.label}, ${subject.label}`,
    subject.describeContext,
    subject.declaration,
  )
  return valueBinding({ ...target, subject: forEndpoint }, from, endpoint)
}

/** Reports a parameter of `bind` that would come from the body. */
export function reportBodyInBinder(subject: Subject): undefined {
  const fix =
    'Take the body in the handler. Mark any other object @FromQuery(), @FromHeader() or @FromRoute().'
  return subject.report('invalidDeclaration', 'a binder cannot read the body.', fix)
}

function valueBinding(
  target: BindingTarget,
  from: ValueBinding['from'] | undefined,
  site: Omit<BindingSite, 'method'>,
): ValueBinding | undefined {
  switch (from) {
    case undefined:
      return reportUnknown(target, 'its type', "a decorator on it, such as @FromQuery('name', schema)")
    case 'route':
    case 'query':
    case 'header':
    case 'cookie':
      return textBinding(target, from, site.route)
    case 'body':
    case 'form':
      return bodyBinding(target, from)
    case 'services':
      return serviceBinding(target)
    case 'binder':
      return binderBinding(target)
    case 'user':
      if (site.isOpen && !target.annotation && !target.compiled?.optional) {
        const problem = 'it needs a user, but anyone may call this endpoint.'
        target.subject.report(
          'invalidDeclaration',
          problem,
          'Add @Authorize(), or make the parameter optional.',
        )
      }
      return { from, label: target.label }
    default:
      // These need nothing more. Naming them makes a new source a compile error here.
      return {
        from: from satisfies 'context' | 'signal' | 'request' | 'reply' | 'rawBody' | 'use',
        label: target.label,
      }
  }
}

function sourceOf(target: BindingTarget, site: Site): Binding['from'] | undefined {
  if (target.annotation) return sourceOfDecorator(target.annotation.kind)
  if (target.compiled) {
    return 'endpoint' in site
      ? conventionalSourceInBinder(target.compiled)
      : conventionalSource(target.compiled, site.method, site.route)
  }
  if (isEmittedFile(target)) return 'body'
  const type = emittedClass(target)
  if (type === AbortSignal) return 'signal'
  return type === HttpContext ? 'context' : type && 'services'
}

function objectBinding(target: BindingTarget, site: Site): ObjectBinding | undefined {
  const { label, subject } = target
  const type = tokenOf(target, 'AsParameters')
  if (type === undefined) return undefined
  if (!isClassToken(type)) return subject.reject('the argument of @AsParameters', type, 'a class')
  const name = nameOf(type, subject.describeContext)
  const targets = propertyTargets(type, subject)
  if (targets.size === 0 || constructorTargets(type, subject).length > 0) {
    const fix = 'Give it decorated properties, such as @FromQuery, and a constructor that takes nothing.'
    return subject.report('invalidDeclaration', `${name} cannot be filled by @AsParameters.`, fix)
  }
  const properties: ObjectBinding['properties'][number][] = []
  for (const [key, property] of targets) {
    if (property.annotation?.kind === 'AsParameters') {
      property.subject.report(
        'invalidDeclaration',
        '@AsParameters does not nest.',
        `Let ${name} extend that class.`,
      )
      continue
    }
    const binding = bindingOf({ ...property, label: `${label}, ${property.label}` }, site)
    if (binding?.from === 'use')
      property.subject.report(
        'invalidDeclaration',
        'Use cannot be a property.',
        'Make it a parameter of bind.',
      )
    else if (binding && binding.from !== 'parameters') properties.push({ key, binding })
  }
  return { from: 'parameters', label, type, properties }
}
