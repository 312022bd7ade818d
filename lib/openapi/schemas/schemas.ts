import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { Components, type Component } from './components.js'
import { Converter } from './converter.js'
import { PROBLEM, VALIDATION_PROBLEM } from './problem-schemas.js'
import { withRepeatsAsComponents } from './repeated-objects.js'

/** The schemas of one document. */
export class Schemas {
  private readonly components = new Components()
  private readonly problems = new Map<string, Component>()
  readonly input = new Converter('input', this.components)
  readonly output = new Converter('output', this.components)

  /** A reference to the schema of a problem, or of a validation problem. */
  problem(listsErrors: boolean): JsonSchema {
    const [name, body] = listsErrors ? ['ValidationProblem', VALIDATION_PROBLEM] : ['Problem', PROBLEM]
    if (!this.problems.has(name)) {
      this.problems.set(name, Object.assign(this.components.add(name, 'framework'), { body }))
    }
    return { $ref: this.problems.get(name) }
  }

  /**
   * The finished operations, and their components by name, avoiding `reserved`. Only now can references be written
   * as JSON.
   */
  settle<Operations>(
    operations: Operations,
    reserved: readonly string[],
  ): Operations & { schemas: Record<string, JsonSchema> } {
    this.input.finish()
    this.output.finish()
    const finished = withRepeatsAsComponents(operations, this.components)
    return { ...finished, schemas: this.components.settle(reserved) }
  }
}
