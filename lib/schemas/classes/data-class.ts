import type { $ZodType } from 'zod/v4/core'
import { defOf } from '../structure.js'
import type { ClassRules } from './class-rules.js'

/** A class whose instances a client sends. */
export interface DataClass {
  readonly type: new () => object
  /** The members that its constructor gives a value. */
  readonly initialized: readonly string[]
  /** Absent if class-validator has nothing to say of it. */
  readonly rules: ClassRules | undefined
}

/** The class that a schema, or the schema that it is a copy of, was made for. */
export function dataClassOf(schema: $ZodType): DataClass | undefined {
  return (defOf(schema) as { dataClass?: DataClass }).dataClass
}
