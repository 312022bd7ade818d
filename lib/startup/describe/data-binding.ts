import * as z from 'zod'
import { bindingSources, type BindingSource } from '../../model/binding-sources.js'
import type { TextBinding, TextSource } from '../../model/definition.js'
import { type ConstraintType, type RouteTemplate } from '../../model/route-template.js'
import { reportUnknown, type BindingTarget } from '../../reflection/binding-targets.js'
import { isSchema } from '../../schemas/is-schema.js'
import { acceptsUndefined } from '../../schemas/optionality.js'
import { isObjectSchema } from '../../schemas/text-reader.js'
import { fitsRouteValue, routeValueOf } from './route-values.js'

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

/** Binds a target to a route, query, header or cookie value, or to an object of them. */
export function textBinding(
  target: BindingTarget,
  from: TextSource,
  route: RouteTemplate,
): TextBinding | undefined {
  const { annotation, compiled, label } = target
  const args = annotation?.args ?? []
  const [first] = args
  if (typeof first === 'string') return namedBinding(target, from, first, route)
  if (from === 'route' && compiled && !fitsRouteValue(target.subject, compiled.kind)) return undefined
  const schema = args.length > 0 ? givenSchema(target, first, from) : compiledSchema(target)
  if (schema && from !== 'cookie' && isObjectSchema(schema)) return { from, label, name: undefined, schema }
  if (!schema && args.length > 0) return undefined
  if (!schema || !compiled)
    return reportUnknown(target, 'its name', `@${bindingSources[from].decorator}('name', schema)`)
  const name =
    from === 'header' ? compiled.name.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase() : compiled.name
  return from === 'route' ? routeBinding(target, name, schema, route) : { from, label, name, schema }
}

function namedBinding(
  target: BindingTarget,
  from: TextSource,
  name: string,
  route: RouteTemplate,
): TextBinding | undefined {
  const { args } = target.annotation!
  const given = args.length > 1 ? givenSchema(target, args[1], from) : undefined
  if (args.length > 1 && !given) return undefined
  if (from === 'route') return routeBinding(target, name, given ?? compiledSchema(target), route)
  const schema =
    given ??
    compiledSchema(target) ??
    emittedSchema(target, `@${bindingSources[from].decorator}('${name}', schema)`)
  return schema && { from, label: target.label, name, schema }
}

/** Metadata does not show a `?`, so the value is optional. `written` is the decorator that would settle it. */
function emittedSchema(target: BindingTarget, written: string): Schema | undefined {
  const scalar = emittedScalars.get(target.emittedType())
  if (!scalar) return reportUnknown(target, 'its type', written)
  const { declaration, isFaulty } = target.subject
  // A property may have an initial value, which nothing shows.
  if (declaration?.parameter !== undefined && !isFaulty) {
    const problem = 'decorator metadata does not show whether it is required, so an absent value is let in.'
    const fix = `Write ${written}; or let the compiler read it, with \`fastify-endpoints generate\` or \`compiler: true\`.`
    target.subject.report('unknownPresence', problem, fix)
  }
  return optional(scalar)
}

function routeBinding(
  target: BindingTarget,
  name: string,
  known: Schema | undefined,
  route: RouteTemplate,
): TextBinding | undefined {
  const { label, subject } = target
  const parameter = routeValueOf(subject, route, name)
  if (!parameter) return undefined
  if (known && parameter.optional && !acceptsUndefined(known)) {
    const fix = 'Make the parameter, and its schema if it has one, optional; or drop the "?" from the path.'
    return subject.report('contradictedConstraint', `it is required, but {${name}?} is optional.`, fix)
  }
  if (known) return { from: 'route', label, name, schema: known }
  const scalar = emittedScalars.get(target.emittedType()) ?? (parameter.type && scalars[parameter.type])
  if (!scalar) return reportUnknown(target, 'its type', `@FromRoute('${name}', schema)`)
  return { from: 'route', label, name, schema: parameter.optional ? optional(scalar) : scalar }
}

/** The schema that a decorator was given, or `undefined` after reporting that it is none. */
export function givenSchema(
  { subject }: BindingTarget,
  given: unknown,
  from: BindingSource<'text' | 'body'>,
): Schema | undefined {
  return isSchema(given)
    ? given
    : subject.reject(`the argument of @${bindingSources[from].decorator}`, given, 'a zod 4 schema')
}

/** The schema that the compiler read from a target's type. */
export function compiledSchema({ compiled }: BindingTarget): Schema | undefined {
  if (compiled?.kind !== 'value' && compiled?.kind !== 'data') return undefined
  return compiled.optional ? optional(compiled.schema) : compiled.schema
}

function optional(schema: Schema): Schema {
  return acceptsUndefined(schema) ? schema : z.optional(schema)
}
