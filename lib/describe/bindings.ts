import type { BindingAnnotation, HttpMethod } from '../../decorators/annotations.js'
import { HttpContext } from '../http-context.js'
import type { RouteTemplate } from '../routing/template.js'
import { conventionalSource } from './convention.js'
import { bodyBinding, textBinding } from './data-binding.js'
import type { Binding, ObjectBinding } from './definition.js'
import { emittedClass, isClassToken, serviceBinding, tokenOf } from './service-binding.js'
import { constructorSlots, propertySlots, reportUnknown, type Slot } from './slots.js'
import { nameOf } from './subject.js'

/** What decides where an undecorated parameter comes from, and whether it can be filled. */
export interface BindingSite {
  readonly method: HttpMethod
  readonly route: RouteTemplate
  readonly isOpen: boolean
}

/** Where each decorator binds from. */
export const sourceOfDecorator: Readonly<Record<BindingAnnotation['kind'], Binding['from']>> = {
  AsParameters: 'parameters',
  Context: 'context',
  CurrentUser: 'user',
  FromBody: 'body',
  FromCookie: 'cookie',
  FromForm: 'form',
  FromHeader: 'header',
  FromQuery: 'query',
  FromRoute: 'route',
  FromServices: 'services',
  Signal: 'signal',
}

/** Says where a slot's value comes from, or reports why that cannot be known. */
export function bindingOf(slot: Slot, site: BindingSite): Binding | undefined {
  const from = sourceOf(slot, site)
  switch (from) {
    case undefined:
      return reportUnknown(slot, 'its type', "a decorator on it, such as @FromQuery('name', schema)")
    case 'route':
    case 'query':
    case 'header':
    case 'cookie':
      return textBinding(slot, from, site.route)
    case 'body':
    case 'form':
      return bodyBinding(slot, from)
    case 'services':
      return serviceBinding(slot)
    case 'parameters':
      return objectBinding(slot, site)
    case 'user':
      if (site.isOpen && !slot.annotation && !slot.compiled?.optional) {
        const problem = 'it needs a user, but anyone may call this endpoint.'
        slot.subject.report(
          'invalidDeclaration',
          problem,
          'Add @Authorize(), or make the parameter optional.',
        )
      }
      return { from, label: slot.label }
    default:
      return { from, label: slot.label }
  }
}

function sourceOf(slot: Slot, { method, route }: BindingSite): Binding['from'] | undefined {
  if (slot.annotation) return sourceOfDecorator[slot.annotation.kind]
  if (slot.compiled) return conventionalSource(slot.compiled, method, route)
  const type = emittedClass(slot)
  if (type === AbortSignal) return 'signal'
  return type === HttpContext ? 'context' : type && 'services'
}

function objectBinding(slot: Slot, site: BindingSite): ObjectBinding | undefined {
  const { label, subject } = slot
  const type = tokenOf(slot, 'AsParameters')
  if (type === undefined) return undefined
  if (!isClassToken(type)) return subject.reject('the argument of @AsParameters', type, 'a class')
  const name = nameOf(type, subject.describing)
  const slots = propertySlots(type, subject)
  if (slots.size === 0 || constructorSlots(type, subject).length > 0) {
    const fix = 'Give it decorated properties, such as @FromQuery, and a constructor that takes nothing.'
    return subject.report('invalidDeclaration', `${name} cannot be filled by @AsParameters.`, fix)
  }
  const properties: ObjectBinding['properties'][number][] = []
  for (const [key, property] of slots) {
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
