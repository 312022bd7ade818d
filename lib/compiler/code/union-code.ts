import { behindName, optionsOf, type Literal, type Member, type Shape } from '../types/shape.js'
import { derive, list, literal, z, type Code } from './code.js'

type Write = (shape: Shape) => Code

/** The schema of a union. `isDeclared` tells whether zod can look into an option at once. */
export function unionCode(
  options: readonly Shape[],
  write: Write,
  isDeclared: (option: Shape) => boolean,
): Code {
  const present = options.filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
  const has = (kind: Shape['kind']): boolean => options.some((option) => option.kind === kind)
  if (present.length === 0) return z('optional', z('null'))
  const code = alternatives(present, write, isDeclared)
  const nullable = has('null') ? z('nullable', code) : code
  return has('undefined') ? z('optional', nullable) : nullable
}

function alternatives(options: readonly Shape[], write: Write, isDeclared: (option: Shape) => boolean): Code {
  if (options.length === 1) return write(options[0]!)
  const values = options.flatMap((option) => (option.kind === 'literal' ? [option.value] : []))
  if (values.length === options.length) {
    return z(values.every((value) => typeof value === 'string') ? 'enum' : 'literal', literal(values))
  }
  const tag = tagOf(options)
  if (tag !== undefined) {
    return options.every(isDeclared)
      ? z('discriminatedUnion', literal(tag), list(options.map(write)))
      : z('union', list(options.map(write)))
  }
  // zod takes the first option that fits, and drops what that one lacks: so those that know every key come first.
  const objects = options.filter((option) => membersOf(option))
  const exact = objects.some((one) => objects.some((other) => swallows(membersOf(one)!, membersOf(other)!)))
    ? objects
    : []
  return z('union', list([...exact.map((option) => derive('exact', write(option))), ...options.map(write)]))
}

function membersOf(shape: Shape): readonly Member[] | undefined {
  const object = behindName(shape)
  return object.kind === 'object' && !object.rest ? object.members : undefined
}

/** Whether a value of `other` could pass as `one`, and lose a member by it. */
function swallows(one: readonly Member[], other: readonly Member[]): boolean {
  const isIn = (members: readonly Member[], { name }: Member): boolean =>
    members.some((member) => member.name === name)
  const isOptional = ({ shape }: Member): boolean => optionsOf(shape).some(({ kind }) => kind === 'undefined')
  return (
    one.every((member) => isOptional(member) || isIn(other, member)) &&
    other.some((member) => !isIn(one, member))
  )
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
