import type { HttpMethod } from '../../model/annotations.js'
import { sourceOfDecorator } from '../../model/binding-sources.js'
import type { Binding, ObjectBinding } from '../../model/definition.js'
import { HttpContext } from '../../model/http-context.js'
import type { RouteTemplate } from '../../model/route-template.js'
import {
  constructorTargets,
  propertyTargets,
  reportUnknown,
  type BindingTarget,
} from '../../reflection/binding-targets.js'
import { nameOf } from '../../reflection/subject.js'
import { emittedClass, isClassToken, serviceBinding, tokenOf } from '../../services/service-binding.js'
import { bodyBinding, isEmittedFile } from './body-binding.js'
import { conventionalSource } from './convention.js'
import { textBinding } from './data-binding.js'

/** What decides where an undecorated parameter comes from, and whether it can be filled. */
export interface BindingSite {
  readonly method: HttpMethod
  readonly route: RouteTemplate
  readonly isOpen: boolean
}

/** Says where a target's value comes from, or reports why that cannot be known. */
export function bindingOf(target: BindingTarget, site: BindingSite): Binding | undefined {
  const from = sourceOf(target, site)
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
    case 'parameters':
      return objectBinding(target, site)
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
        from: from satisfies 'context' | 'signal' | 'request' | 'reply' | 'rawBody',
        label: target.label,
      }
  }
}

function sourceOf(target: BindingTarget, { method, route }: BindingSite): Binding['from'] | undefined {
  if (target.annotation) return sourceOfDecorator(target.annotation.kind)
  if (target.compiled) return conventionalSource(target.compiled, method, route)
  if (isEmittedFile(target)) return 'body'
  const type = emittedClass(target)
  if (type === AbortSignal) return 'signal'
  return type === HttpContext ? 'context' : type && 'services'
}

function objectBinding(target: BindingTarget, site: BindingSite): ObjectBinding | undefined {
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
    if (binding && binding.from !== 'parameters') properties.push({ key, binding })
  }
  return { from: 'parameters', label, type, properties }
}
