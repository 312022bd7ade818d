import type { Reference } from '../source/references.js'
import type { Literal } from '../types/shape.js'

/**
 * The few kinds of expression that a generated file is made of. It is printed for `generate` and evaluated for a
 * start from source, so the two cannot differ.
 */
export type Code =
  | { readonly kind: 'literal'; readonly value: Literal | null }
  | { readonly kind: 'list'; readonly items: readonly Code[] }
  | { readonly kind: 'object'; readonly fields: readonly (readonly [string, Code])[] }
  /** `zod`, or our `fastify-endpoints/generated`. */
  | { readonly kind: 'library'; readonly name: 'z' | 'derive' }
  | { readonly kind: 'call'; readonly target: Code; readonly method: string; readonly args: readonly Code[] }
  /** One of the app's own classes or schemas. */
  | { readonly kind: 'import'; readonly reference: Reference }
  | { readonly kind: 'constant'; readonly constant: Constant }
  /** A function that gives a schema later, as recursion needs, or the members of a deferred object. */
  | { readonly kind: 'thunk'; readonly result: Code }
  /** A part that only documents. It is left out if it cannot be imported. */
  | { readonly kind: 'dispensable'; readonly code: Code }

/** A schema that is declared once and used by name. */
export interface Constant {
  readonly name: string
  code: Code
  /** Whether it stands for an expression that is only repeated, and has no name of its own. */
  readonly isShared?: true
}

const Z: Code = { kind: 'library', name: 'z' }
const DERIVE: Code = { kind: 'library', name: 'derive' }

export function literal(value: Literal | null | readonly Literal[]): Code {
  return typeof value === 'object' && value !== null ? list(value.map(literal)) : { kind: 'literal', value }
}

export function list(items: readonly Code[]): Code {
  return { kind: 'list', items }
}

/** An object of the fields that have a value. */
export function object(fields: Readonly<Record<string, Code | undefined>>): Code {
  return {
    kind: 'object',
    fields: Object.entries(fields).filter((field): field is [string, Code] => field[1] !== undefined),
  }
}

/** Any JSON value. */
export function json(value: unknown): Code {
  if (Array.isArray(value)) return list(value.map(json))
  if (typeof value !== 'object' || value === null) return literal(value as Literal | null)
  return { kind: 'object', fields: Object.entries(value).map(([name, field]) => [name, json(field)]) }
}

export function call(target: Code, method: string, ...args: Code[]): Code {
  return { kind: 'call', target, method, args }
}

export function z(method: string, ...args: Code[]): Code {
  return call(Z, method, ...args)
}

export function derive(method: string, ...args: Code[]): Code {
  return call(DERIVE, method, ...args)
}

/** The expressions directly within one. */
export function partsOf(code: Code): readonly Code[] {
  switch (code.kind) {
    case 'list':
      return code.items
    case 'object':
      return code.fields.map(([, value]) => value)
    case 'call':
      return [code.target, ...code.args]
    case 'thunk':
      return [code.result]
    case 'dispensable':
      return [code.code]
    default:
      return []
  }
}

/** An expression with other parts, which are given in the order of `partsOf`. */
export function withParts(code: Code, parts: readonly Code[]): Code {
  switch (code.kind) {
    case 'list':
      return { ...code, items: parts }
    case 'object':
      return { ...code, fields: code.fields.map(([name], index) => [name, parts[index]!]) }
    case 'call':
      return { ...code, target: parts[0]!, args: parts.slice(1) }
    case 'thunk':
      return { ...code, result: parts[0]! }
    case 'dispensable':
      return { ...code, code: parts[0]! }
    default:
      return code
  }
}

/** Every expression within some, those of their constants included. */
export function everyPartOf(roots: readonly Code[]): Set<Code> {
  const parts = new Set(roots)
  // A set's loop also visits what is added on the way.
  for (const part of parts)
    for (const inner of part.kind === 'constant' ? [part.constant.code] : partsOf(part)) parts.add(inner)
  return parts
}

/** The app's values that some expressions use. Constants are followed, and dispensable parts only if asked. */
export function referencesIn(roots: readonly Code[], withDispensable: boolean): Reference[] {
  const references = new Set<Reference>()
  const seen = new Set<Code>()
  const visit = (code: Code): void => {
    if (seen.has(code)) return
    seen.add(code)
    if (code.kind === 'import') references.add(code.reference)
    if (code.kind === 'constant') visit(code.constant.code)
    if (withDispensable || code.kind !== 'dispensable') partsOf(code).forEach(visit)
  }
  roots.forEach(visit)
  return [...references]
}
