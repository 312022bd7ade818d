import type { $ZodType } from 'zod/v4/core'
import { checkDefOf } from '../checks.js'
import { isFields } from '../fields.js'
import { isCheckIn } from '../kinds.js'
import { defOf, tagValuesOf, type Def, type DefOf } from '../structure.js'
import type { WriterGenerator, OutputValue } from './generator.js'
import { objectTest, othersOf } from './trim-containers.js'
import { tagOf } from './union-tag.js'

/** Whether it is an object that keeps only its declared fields, and has none with a name such as `constructor`. */
export function isPlainObject(def: Def): boolean {
  if (def.type !== 'object' || othersOf(def)) return false
  return !Object.keys(def.shape).some((key) => key in Object.prototype)
}

/** Whether it is a list with no rule but on its length. */
export function isPlainList(def: Def): boolean {
  return def.type === 'array' && (def.checks ?? []).every((check) => isCheckIn(checkDefOf(check), 'length'))
}

/** Writes an object for which `isPlainObject` holds. */
export function writeObject(
  { source, write, onMismatch }: WriterGenerator,
  object: $ZodType,
  output: OutputValue,
): true {
  const def = defOf(object) as DefOf<'object'>
  source.require(`${source.constant(objectTest(def))}(${output.value})`, onMismatch(object, output))
  output.open()
  source.text('{')
  // Whether a comma is due is known here, unless every field so far may have been left out.
  let comma: 'no' | 'maybe' | 'yes' = 'no'
  const hasField = source.variable('false')
  for (const [name, field] of Object.entries(def.shape)) {
    const key = JSON.stringify(name)
    const open = (): void => {
      if (comma === 'yes') source.text(',')
      if (comma === 'maybe') source.block(`if (${hasField})`, () => source.text(','))
      if (comma !== 'yes') source.statement(`${hasField} = true`)
      source.text(`${key}:`)
    }
    const value = source.variable(`${output.value}[${key}]`)
    if (write(field, { value, path: [...output.path, key], open, holdsNull: false })) comma = 'yes'
    else if (comma === 'no') comma = 'maybe'
  }
  source.text('}')
  return true
}

/** Writes a list for which `isPlainList` holds. */
export function writeList(
  { source, write, onMismatch }: WriterGenerator,
  list: $ZodType,
  output: OutputValue,
): true {
  const { element, checks = [] } = defOf(list) as DefOf<'array'>
  const length = `${output.value}.length`
  const bounds = checks.map((check) => {
    const rule = check._zod.def as { length?: number; minimum?: number; maximum?: number }
    const least = source.constant(rule.length ?? rule.minimum ?? 0)
    const most = source.constant(rule.length ?? rule.maximum ?? Infinity)
    return `${length} >= ${least} && ${length} <= ${most}`
  })
  source.require([`Array.isArray(${output.value})`, ...bounds].join(' && '), onMismatch(list, output))
  output.open()
  source.text('[')
  const index = source.variable('0')
  const open = (): void => source.block(`if (${index} > 0)`, () => source.text(','))
  source.loop(index, length, () => {
    const value = source.variable(`${output.value}[${index}]`)
    write(element, { value, path: [...output.path, index], open, holdsNull: true })
  })
  source.text(']')
  return true
}

/** Writes the branch that a union's tag names. Where there is no tag, or a codec writes it, the trimmer chooses. */
export function writeUnion(
  { source, write, writeByTrimmer }: WriterGenerator,
  union: $ZodType,
  output: OutputValue,
): boolean {
  const def = defOf(union) as DefOf<'union'>
  const discriminator = tagOf(def)
  if (discriminator === undefined) return writeByTrimmer(union, output)
  const tags = def.options.map((option) => tagValuesOf(option, discriminator))
  const branchOf = (tag: string): number =>
    tag === undefined ? -1 : tags.findIndex((values) => values?.has(tag))
  const branch = source.variable(
    `${source.constant(isFields)}(${output.value}) ? ${source.constant(branchOf)}(${output.value}[${JSON.stringify(discriminator)}]) : -1`,
  )
  source.block(`if (${branch} < 0)`, () => writeByTrimmer(union, output))
  for (const [index, option] of def.options.entries())
    source.block(`else if (${branch} === ${index})`, () => write(option, output))
  return false
}
