import {
  behindName,
  isAbsent,
  leavesOf,
  optionsOf,
  type Literal,
  type Member,
  type Shape,
} from '../types/shape.js'
import { isRule } from '../types/tags/tag.js'
import { derive, list, literal, z, type Code } from './code.js'

type Write = (shape: Shape) => Code

/** The schema of a union. `isDeclared` tells whether zod can look into an option at once. */
export function unionCode(
  options: readonly Shape[],
  write: Write,
  isDeclared: (option: Shape) => boolean,
): Code {
  const present = options.filter((option) => !isAbsent(option))
  const has = (kind: Shape['kind']): boolean => options.some((option) => option.kind === kind)
  if (present.length === 0) return z('optional', z('null'))
  const code = alternatives(present, write, isDeclared)
  const nullable = has('null') ? z('nullable', code) : code
  return has('undefined') ? z('optional', nullable) : nullable
}

function alternatives(options: readonly Shape[], write: Write, isDeclared: (option: Shape) => boolean): Code {
  if (options.length === 1) return write(options[0]!)
  const values = options.flatMap((option) =>
    option.kind === 'literal' && !option.tags?.some(isRule) ? [option.value] : [],
  )
  if (values.length === options.length) {
    return z(values.every((value) => typeof value === 'string') ? 'enum' : 'literal', literal(values))
  }
  const tag = tagOf(options)
  if (tag !== undefined && options.every(isDeclared))
    return z('discriminatedUnion', literal(tag), list(options.map(write)))
  const leaves = options.map(leavesOf)
  const overlaps = leaves.some((some, index) =>
    leaves
      .slice(0, index)
      .some((others) => some.some((one) => others.some((other) => mayOverlap(one, other)))),
  )
  return overlaps
    ? derive('overlappingUnion', list(options.map(write)))
    : z('union', list(options.map(write)))
}

function membersOf(shape: Shape): readonly Member[] | undefined {
  const object = behindName(shape)
  return object.kind === 'object' && !object.rest && !object.signatures ? object.members : undefined
}

/** Whether one object or list could fit both shapes. Where none can, zod's own union is right, and faster. */
function mayOverlap(one: Shape, other: Shape): boolean {
  if (!containersOf(one).some((container) => containersOf(other).includes(container))) return false
  if (one.kind !== 'object' || other.kind !== 'object') return true
  return !one.members.some(({ name, shape }) => {
    const own = literalsOf(shape)
    const theirs = own && literalsOf(other.members.find((member) => member.name === name)?.shape)
    return theirs?.every((value) => !own!.includes(value))
  })
}

function containersOf(shape: Shape): readonly ('object' | 'list')[] {
  switch (shape.kind) {
    case 'object':
    case 'record':
      return ['object']
    case 'array':
    case 'tuple':
      return ['list']
    case 'refused':
      return shape.toJson || shape.brandOf ? [] : ['object', 'list']
    default:
      return ['schema', 'derived', 'unknown', 'nonNull', 'nonPrimitive'].includes(shape.kind)
        ? ['object', 'list']
        : []
  }
}

/** A member whose literal values tell all the options apart. */
function tagOf(options: readonly Shape[]): string | undefined {
  const objects = options.map(membersOf)
  return objects[0]?.find(({ name }) => {
    const tags = objects.map((members) => literalsOf(members?.find((member) => member.name === name)?.shape))
    const values = tags.flat()
    return !tags.includes(undefined) && new Set(values).size === values.length
  })?.name
}

function literalsOf(shape: Shape | undefined): Literal[] | undefined {
  const options = shape ? optionsOf(behindName(shape)) : []
  const values = options.flatMap((option) =>
    option.kind === 'literal' && typeof option.value !== 'bigint' ? [option.value] : [],
  )
  return values.length > 0 && values.length === options.length ? values : undefined
}
