// Makes random types. `size` is how many more levels of objects and lists a type may have inside it.
import type { Dice } from '../dice.js'
import { NAMES, ODD_NAMES } from '../values.js'
import { instance } from './classes.js'
import { generic, recursive } from './generics.js'
import { indexed, object } from './objects.js'
import { listOf, literal, tupleOf, unionOf, type Member, type Sample } from './sample.js'
import { scalar } from './scalars.js'
import type { Scope } from './scope.js'
import { anyUnion, distributed, intersection, objectUnion, taggedUnion } from './unions.js'

/**
 * Where a type is used. Only a request's may have a brand, such as `string & { a: 1 }`, since an answer takes every
 * string for one. Only an answer's may have classes, and it then has no unions of objects: what a `toJSON` gives is
 * not checked, so an option is not chosen as tsc would choose it.
 */
export type Use = 'request' | 'answer' | 'both'

type Production = (grammar: Grammar, size: number) => Sample

const NEVER: Sample = { text: 'never', value: () => 'x' }

const list: Production = (grammar, size) => listOf(grammar.dice, grammar.part(size))
const tuple: Production = (grammar, size) => {
  const items = grammar.dice.times(1, 3, () => grammar.part(size))
  return tupleOf(grammar.dice, items)
}

/** A mapped type also applies to lists, tuples and index signatures. */
const wrapped: Production = (grammar, size) => {
  const { text, value } = grammar.container(size)
  const name = grammar.dice.pick(['Partial', 'Required', 'Readonly', 'Copy', 'Nullable', 'DeepPartial'])
  return { text: `${name}<${text}>`, value }
}

const PLAIN: Production[] = [
  object,
  object,
  object,
  indexed,
  indexed,
  list,
  tuple,
  tuple,
  generic,
  recursive,
  wrapped,
]
const UNIONS: Production[] = [
  objectUnion,
  objectUnion,
  taggedUnion,
  distributed,
  anyUnion,
  intersection,
  intersection,
  intersection,
]

export class Grammar {
  /** Every type that was made as a part of another, and can stand alone. */
  readonly parts: Sample[] = []

  constructor(
    readonly dice: Dice,
    readonly scope: Scope,
    readonly use: Use,
  ) {}

  get hasClasses() {
    return this.use === 'answer'
  }

  /** A type of objects or lists. */
  container(size: number): Sample {
    return this.dice.pick(this.hasClasses ? PLAIN : [...PLAIN, ...UNIONS])(this, size)
  }

  /** The type of a member or an item. */
  part(size: number): Sample {
    const { dice, scope, hasClasses } = this
    if (scope.usable.length > 0 && dice.oneIn(3)) return dice.pick(scope.usable)
    const single = () => {
      if (hasClasses && size >= 0 && dice.oneIn(2)) return instance(this, size - 1)
      return size > 0 && dice.oneIn(2) ? this.container(size - 1) : scalar(dice)
    }
    const part = dice.oneIn(5) ? unionOf(dice, [single(), hasClasses ? literal(null) : single()]) : single()
    if (scope.standsAlone(part)) this.parts.push(part)
    return part
  }

  members(size: number, names = this.names()): Member[] {
    const { dice } = this
    return dice.some(names, 3).map((key) => {
      const isOptional = dice.oneIn(3)
      return { key, isOptional, type: isOptional && dice.oneIn(8) ? NEVER : this.part(size) }
    })
  }

  private names() {
    // A class cannot have a field called `constructor`.
    return !this.hasClasses && this.dice.oneIn(8) ? [...NAMES, ...ODD_NAMES] : NAMES
  }
}
