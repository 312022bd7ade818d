// One walk over every schema of an app. It runs at each start-up, so it builds nothing and compiles nothing.
import { types } from 'node:util'
import { globalRegistry, type $ZodType } from 'zod/v4/core'
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js'
import { childrenOf, defOf, isCodec, isPreprocess, type Def } from '../schemas/structure.js'
import { isNamedAfterType } from '../schemas/type-names.js'

/**
 * What carries the value that a schema describes. The flat ones are the route, headers and cookies;
 * `decoded` is the handler's side of a response's codec; `nothing` is only searched for component ids.
 */
export type Carrier =
  | 'body'
  | 'form'
  | 'query'
  | 'flatFields'
  | 'flatValue'
  | 'flatItem'
  | 'response'
  | 'decoded'
  | 'nothing'

type Objection = readonly [problem: string, fix: string]

/** Schemas inside one another, beyond which a factory is taken to be making new ones for ever. */
const DEEPEST_SCHEMA = 500

const withoutWireForm: Partial<Record<Def['type'], string>> = {
  map: 'Use z.record(), or a z.codec() from a record to the map.',
  set: 'Use z.array(), or a z.codec() from a list to the set.',
  function: 'Leave it out of the schema.',
  symbol: 'Use z.string() or z.enum().',
  promise: 'Use the schema of the awaited value.',
  nan: 'Use z.null().',
}

/** Visits each schema once for each carrier, and adds what is wrong to `found`. */
export class SchemaSurvey {
  readonly #found: Diagnostic[]
  readonly #visited: Partial<Record<Carrier, Set<$ZodType>>> = {}
  readonly #components = new Map<string, { schemas: Set<$ZodType>; user: string }>()
  /** The schemas from the root down to the one at hand. */
  readonly #trail: $ZodType[] = []
  #user = ''

  constructor(found: Diagnostic[]) {
    this.#found = found
  }

  /** `user` names the parameter or response. Gives false if the schema has no end. */
  visit(schema: $ZodType, carrier: Carrier, user: string): boolean {
    this.#user = user
    this.#trail.length = 0
    if (this.#walk(schema, carrier)) return true
    const problem = `The schema of ${user} has no end: a getter or z.lazy() makes a new schema at every level.`
    this.#found.push(diagnostic('unusableSchema', problem, 'Keep it in a constant, and refer to that.'))
    return false
  }

  #walk(schema: $ZodType, carrier: Carrier): boolean {
    const def = defOf(schema)
    const children = childrenOf(schema)
    if (children.length > 0) {
      const visited = (this.#visited[carrier] ??= new Set())
      if (visited.has(schema)) return true
      visited.add(schema)
    }
    if (this.#trail.push(schema) > DEEPEST_SCHEMA) return false
    this.#noteComponent(schema)
    const objection = objectionTo(def, carrier)
    if (objection) this.#object(objection)
    for (let index = 0; index < children.length; index++) {
      if (!this.#walk(children[index]!, objection ? 'nothing' : carrierInside(def, index, carrier)))
        return false
    }
    this.#trail.pop()
    return true
  }

  #object([problem, fix]: Objection): void {
    const path = this.#trail.flatMap((schema, depth) => {
      const def = defOf(schema)
      if (def.type !== 'object') return []
      return Object.keys(def.shape).find((key) => def.shape[key] === this.#trail[depth + 1]) ?? []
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

function objectionTo(def: Def, carrier: Carrier): Objection | undefined {
  if (carrier === 'nothing') return undefined
  const isWritten = carrier === 'response' || carrier === 'decoded'
  switch (def.type) {
    case 'transform':
      if (!isWritten) return undefined
      return [
        'a one-way transform, which cannot turn what the handler returns back into JSON',
        'Use z.codec(), or describe the result with .pipe(schema).',
      ]
    case 'pipe':
      if (!isWritten || !types.isAsyncFunction(def.reverseTransform)) return undefined
      return [
        'a codec that encodes asynchronously',
        'Make encode synchronous, or do that work in the handler.',
      ]
    case 'file':
      if (carrier === 'form' || carrier === 'decoded') return undefined
      return carrier === 'response'
        ? [
            'z.file(), which JSON cannot hold',
            "Return Results.file(), and give @Produces the file's contentType.",
          ]
        : ['z.file(), which only a form can carry', 'Bind it with @FromForm.']
    case 'object':
    case 'record':
      return carrier === 'flatValue' || carrier === 'flatItem' ? notFlat('an object') : undefined
    case 'array':
    case 'tuple':
      return carrier === 'flatItem' ? notFlat('a list of lists') : undefined
    default: {
      const fix = carrier === 'decoded' ? undefined : withoutWireForm[def.type]
      return fix === undefined ? undefined : [`z.${def.type}(), which has no form in JSON or in text`, fix]
    }
  }
}

function notFlat(what: string): Objection {
  return [
    `${what}, which one route value, header or cookie cannot hold`,
    'Bind it from the query or the body, or decode it from a string with z.codec().',
  ]
}

function carrierInside(def: Def, index: number, carrier: Carrier): Carrier {
  if (def.type === 'pipe') {
    const isFirstHalf = index === 0
    if (carrier !== 'response' && carrier !== 'decoded') {
      // What a preprocessor makes of the wire's value is its own business.
      return isFirstHalf && !isPreprocess(def) ? carrier : 'nothing'
    }
    if (isCodec(def)) return isFirstHalf ? carrier : 'decoded'
    return isFirstHalf ? 'nothing' : carrier
  }
  if (carrier === 'flatFields' && (def.type === 'object' || def.type === 'record')) return 'flatValue'
  return carrier === 'flatValue' && (def.type === 'array' || def.type === 'tuple') ? 'flatItem' : carrier
}
