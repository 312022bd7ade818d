import * as z from 'zod'
import type { ConstraintType } from '../routing/constraints.js'
import { routeParameter, type RouteTemplate } from '../routing/template.js'
import { acceptsUndefined } from '../schemas/optionality.js'
import { isObjectSchema } from '../schemas/text-reader.js'
import type { BodyBinding, TextBinding, TextSource } from './definition.js'
import { isSchema } from './is-schema.js'
import { reportUnknown, type Slot } from './slots.js'
import type { Subject } from './subject.js'

type Schema = z.core.$ZodType

const scalars: Readonly<Record<ConstraintType, Schema>> = {
  string: z.string(),
  number: z.number(),
  bigint: z.bigint(),
  boolean: z.boolean(),
  date: z.date(),
}

const emittedScalars = new Map<unknown, Schema>([
  [String, scalars.string],
  [Number, scalars.number],
  [BigInt, scalars.bigint],
  [Boolean, scalars.boolean],
  [Date, scalars.date],
])

const decoratorOf = {
  route: 'FromRoute',
  query: 'FromQuery',
  header: 'FromHeader',
  cookie: 'FromCookie',
  body: 'FromBody',
  form: 'FromForm',
} as const

/** Binds a slot to the body or the form. */
export function bodyBinding(slot: Slot, from: BodyBinding['from']): BodyBinding | undefined {
  const args = slot.annotation?.args ?? []
  const schema =
    args.length > 0
      ? givenSchema(slot, args[0], from)
      : (compiledSchema(slot) ?? reportUnknown(slot, 'its type', `@${decoratorOf[from]}(schema)`))
  return schema && { from, label: slot.label, schema }
}

/** Binds a slot to a route, query, header or cookie value, or to an object of them. */
export function textBinding(slot: Slot, from: TextSource, route: RouteTemplate): TextBinding | undefined {
  const { annotation, compiled, label } = slot
  const args = annotation?.args ?? []
  const [first] = args
  if (typeof first === 'string') return namedBinding(slot, from, first, route)
  const schema = args.length > 0 ? givenSchema(slot, first, from) : compiledSchema(slot)
  if (schema && from !== 'cookie' && isObjectSchema(schema)) return { from, label, name: undefined, schema }
  if (!schema && args.length > 0) return undefined
  if (!schema || !compiled) return reportUnknown(slot, 'its name', `@${decoratorOf[from]}('name', schema)`)
  const name =
    from === 'header' ? compiled.name.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase() : compiled.name
  return from === 'route' ? routeBinding(slot, name, schema, route) : { from, label, name, schema }
}

function namedBinding(
  slot: Slot,
  from: TextSource,
  name: string,
  route: RouteTemplate,
): TextBinding | undefined {
  const { args } = slot.annotation!
  const given = args.length > 1 ? givenSchema(slot, args[1], from) : undefined
  if (args.length > 1 && !given) return undefined
  if (from === 'route') return routeBinding(slot, name, given ?? compiledSchema(slot), route)
  const declared = given ?? compiledSchema(slot) ?? emittedScalars.get(slot.emittedType())
  if (!declared) return reportUnknown(slot, 'its type', `@${decoratorOf[from]}('${name}', schema)`)
  return { from, label: slot.label, name, schema: given ?? optional(declared) }
}

function routeBinding(
  slot: Slot,
  name: string,
  known: Schema | undefined,
  route: RouteTemplate,
): TextBinding | undefined {
  const { label, subject } = slot
  const parameter = routeParameter(route, name)
  if (!parameter) return reportUnknownRouteValue(subject, route, name)
  if (known && parameter.optional && !acceptsUndefined(known)) {
    const fix = 'Make the parameter, and its schema if it has one, optional; or drop the "?" from the path.'
    return subject.report('contradictedConstraint', `it is required, but {${name}?} is optional.`, fix)
  }
  if (known) return { from: 'route', label, name, schema: known }
  const scalar = emittedScalars.get(slot.emittedType()) ?? (parameter.type && scalars[parameter.type])
  if (!scalar) return reportUnknown(slot, 'its type', `@FromRoute('${name}', schema)`)
  return { from: 'route', label, name, schema: parameter.optional ? optional(scalar) : scalar }
}

/** Reports a route value that the path does not have. */
export function reportUnknownRouteValue(subject: Subject, route: RouteTemplate, name: string): undefined {
  const fix = `Add {${name}} to the path, or correct the name.`
  return subject.report('unknownRouteValue', `the path ${route.text} has no value "${name}".`, fix)
}

function givenSchema({ subject }: Slot, given: unknown, from: keyof typeof decoratorOf): Schema | undefined {
  return isSchema(given)
    ? given
    : subject.reject(`the argument of @${decoratorOf[from]}`, given, 'a zod 4 schema')
}

function compiledSchema({ compiled }: Slot): Schema | undefined {
  if (compiled?.kind !== 'value' && compiled?.kind !== 'data') return undefined
  return compiled.optional ? optional(compiled.schema) : compiled.schema
}

function optional(schema: Schema): Schema {
  return acceptsUndefined(schema) ? schema : z.optional(schema)
}
