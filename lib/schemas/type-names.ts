import type { $ZodType } from 'zod/v4/core'

const MARK = Symbol.for('fastify-endpoints:named-after-type')

/** Marks a schema whose id the compiler chose. Each registration makes its own, so two may share that id. */
export function markNamedAfterType(schema: $ZodType): void {
  Object.defineProperty(schema, MARK, { value: true })
}

/** Whether a schema's id is the compiler's choice, not the app's. */
export function isNamedAfterType(schema: $ZodType): boolean {
  return MARK in schema
}
