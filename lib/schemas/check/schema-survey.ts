// One walk over every schema of an app. It runs at each start-up, so it builds nothing and compiles nothing.
import { globalRegistry, type $ZodType } from 'zod/v4/core'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { childrenToCheck } from '../deferred-object.js'
import { isSchema } from '../is-schema.js'
import { childrenOf, defOf } from '../structure.js'
import { isNamedAfterType } from '../type-names.js'
import { carrierInside, problemWith, unknownPartOf, type Carrier, type SchemaProblem } from './carriers.js'

/** Beyond this depth, a getter or `z.lazy()` is taken to be making new schemas without end. */
const DEEPEST_SCHEMA = 500

const ENDLESS: SchemaProblem = [
  'no end: a getter or z.lazy() makes a new schema at every level',
  'Keep it in a constant, and refer to that.',
]
const NOT_A_SCHEMA: SchemaProblem = [
  'something that is not a zod 4 schema, such as the undefined that a circular import leaves',
  'Break the cycle, or refer to the schema with z.lazy().',
]

/** Visits each schema once for each carrier, and adds what is wrong to `found`. */
export class SchemaSurvey {
  readonly #found: Diagnostic[]
  readonly #visited: Partial<Record<Carrier | 'documented', Set<$ZodType>>> = {}
  readonly #components = new Map<string, { schemas: Set<$ZodType>; user: string }>()
  /** The schemas from the root down to the one at hand. */
  readonly #ancestors: $ZodType[] = []
  #user = ''
  #isOnlyDocumented = false

  constructor(found: Diagnostic[]) {
    this.#found = found
  }

  /** `user` names the parameter or response. Gives false if a part is not a schema, or the nesting has no end. */
  visit(schema: $ZodType, carrier: Carrier, user: string): boolean {
    this.#user = user
    this.#isOnlyDocumented = carrier === 'nothing'
    this.#ancestors.length = 0
    return this.#walk(schema, carrier)
  }

  #walk(schema: $ZodType, carrier: Carrier): boolean {
    if (!isSchema(schema)) {
      this.#ancestors.push(schema)
      this.#report(NOT_A_SCHEMA)
      return false
    }
    const def = defOf(schema)
    // Plain JSON suits every carrier but the flat ones.
    const children = carrier.startsWith('flat') ? childrenOf(schema) : childrenToCheck(schema)
    if (children.length > 0) {
      const visited = (this.#visited[this.#isOnlyDocumented ? 'documented' : carrier] ??= new Set())
      if (visited.has(schema)) return true
      visited.add(schema)
    }
    if (this.#ancestors.push(schema) > DEEPEST_SCHEMA) {
      this.#ancestors.length = 0
      this.#report(ENDLESS)
      return false
    }
    this.#noteComponent(schema)
    const problem = (this.#isOnlyDocumented ? undefined : unknownPartOf(schema)) ?? problemWith(def, carrier)
    if (problem) this.#report(problem)
    for (let index = 0; index < children.length; index++) {
      if (!this.#walk(children[index]!, problem ? 'nothing' : carrierInside(def, index, carrier)))
        return false
    }
    this.#ancestors.pop()
    return true
  }

  #report([problem, fix]: SchemaProblem): void {
    const path = this.#ancestors.slice(0, -1).flatMap((schema, depth) => {
      const def = defOf(schema)
      if (def.type !== 'object') return []
      return Object.keys(def.shape).find((key) => def.shape[key] === this.#ancestors[depth + 1]) ?? []
    })
    const place = path.length > 0 ? ` at '${path.join('.')}'` : ''
    this.#found.push(diagnostic('unusableSchema', `The schema of ${this.#user} has${place} ${problem}.`, fix))
  }

  #noteComponent(schema: $ZodType): void {
    // `.describe()` and `.refine()` make a copy, which the document shows as a reference to the original.
    for (let named: $ZodType | undefined = schema; named; named = named._zod.parent) {
      const id = globalRegistry.has(named) ? globalRegistry.get(named)?.id : undefined
      if (id === undefined || isNamedAfterType(named)) continue
      const first = this.#components.get(id)
      if (!first) this.#components.set(id, { schemas: new Set([named]), user: this.#user })
      else if (!first.schemas.has(named)) {
        first.schemas.add(named)
        const problem = `Two different schemas have the id '${id}': one in ${first.user}, and one in ${this.#user}.`
        this.#found.push(
          diagnostic('duplicateComponent', problem, 'Share one schema, or give each its own id.'),
        )
      }
      return
    }
  }
}
