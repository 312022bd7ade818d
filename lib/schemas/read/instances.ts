// Turns what was read by the schemas of classes into instances, and has class-validator check them.
import type { $ZodType } from 'zod/v4/core'
import { limits } from '../../model/limits.js'
import { ownRefinement } from '../checks.js'
import { classesOf, markClass } from '../classes/class-marks.js'
import type { BrokenRule } from '../classes/class-rules.js'
import { dataClassOf, type DataClass } from '../classes/data-class.js'
import { isObject, setField, type Fields } from '../fields.js'
import { Invalid, type Reader } from '../invalid.js'
import { rewriter, withChildren, withDef } from '../rewrite.js'
import { contains, defOf, kindOf, wrappedBy, type DefOf } from '../structure.js'
import { errorMapFor, invalidFrom } from './messages.js'

type Check = () => Promise<BrokenRule[]> | BrokenRule[]

/** The reader that `createReader` makes for a schema, which then also builds and checks the instances in a value. */
export function readingInstances(schema: $ZodType, createReader: (schema: $ZodType) => Reader): Reader {
  if (!contains(schema, (part) => dataClassOf(part) !== undefined)) return createReader(schema)
  const read = createReader(marking(schema))
  return (input) => {
    const outcome = read(input)
    return outcome instanceof Promise ? outcome.then(finish) : finish(outcome)
  }
}

function marking(root: $ZodType): $ZodType {
  return rewriter((original, rewrite) => {
    const schema = withChildren(original, rewrite)
    const dataClass = dataClassOf(original)
    if (!dataClass) return withUnambiguousTag(schema)
    const { shape, checks = [] } = defOf(schema) as DefOf<'object'>
    // The constructor fills these in, so each initial value is made once.
    const unfilled = dataClass.initialized
      .filter((key) => kindOf(shape[key]!) === 'default')
      .map((key) => [key, withDef(shape[key]!, { defaultValue: undefined })])
    const mark = ownRefinement((read) => (markClass(read as object, dataClass), true), {})
    return withDef(schema, {
      shape: { ...shape, ...Object.fromEntries(unfilled) },
      checks: [...checks, mark],
    })
  })(root)
}

/** Where several classes give their tag an initial value, a body must send it. Early zod 4.6 throws on such a union. */
function withUnambiguousTag(schema: $ZodType): $ZodType {
  const def = defOf(schema)
  if (def.type !== 'union' || !('discriminator' in def)) return schema
  const tag = def.discriminator as string
  const options = def.options.map((option) => {
    const { shape } = defOf(option) as Partial<DefOf<'object'>>
    const member = shape?.[tag]
    return dataClassOf(option) && member && kindOf(member) === 'default'
      ? withDef(option, { shape: { ...shape, [tag]: wrappedBy(member) } })
      : option
  })
  const changed = options.filter((option, index) => option !== def.options[index])
  return changed.length > 1 ? withDef(schema, { options }) : schema
}

function finish(read: unknown): unknown {
  if (read instanceof Invalid) return read
  const builder = new Builder()
  const value = builder.build(read, false)
  return builder.checks.length === 0 ? value : checked(value, builder.checks)
}

/** One at a time, so that a long list neither floods what a rule asks nor goes on once the 400 is full. */
async function checked(value: unknown, checks: readonly Check[]): Promise<unknown> {
  const broken: BrokenRule[] = []
  for (const check of checks) {
    broken.push(...(await check()).slice(0, limits.reportedErrors + 1))
    if (broken.length > limits.reportedErrors) break
  }
  if (broken.length === 0) return value
  const issues = broken.map(({ path, message }) => ({
    code: 'custom' as const,
    path: [...path],
    message,
    input: value,
  }))
  return invalidFrom(issues, errorMapFor('json'))
}

/** Builds the instances in one value. */
class Builder {
  readonly checks: Check[] = []
  private readonly path: PropertyKey[] = []
  // What a transform of the app's gives may hold itself.
  private readonly built = new Map<object, object>()

  /** `isNested` says that class-validator reaches this value by itself, from the instance that holds it. */
  build(value: unknown, isNested: boolean): unknown {
    const isList = Array.isArray(value)
    if (!isList && !(isObject(value) && Object.getPrototypeOf(value) === Object.prototype)) return value
    if (this.built.has(value)) return this.built.get(value)
    const fields = value as Fields
    const instances = classesOf(fields).map((dataClass, at) =>
      this.begin(dataClass, fields, isNested && at === 0),
    )
    this.built.set(value, instances[0] ?? value)
    const nested = classesOf(fields)[0]?.rules?.nested
    for (const key of Object.keys(fields)) {
      const given = fields[key]
      if (given === undefined) continue
      this.path.push(key)
      const member = this.build(given, isList ? isNested : (nested?.has(key) ?? false))
      this.path.pop()
      for (const instance of instances) setField(instance, key, member)
      if (member !== given) setField(fields, key, member)
    }
    return instances[0] ?? value
  }

  private begin({ type, rules }: DataClass, fields: Fields, isNested: boolean): Fields {
    const instance = new type() as Fields
    const path = [...this.path]
    // An index signature lets this name in, and class-validator finds an instance's rules by it.
    if (rules && Object.hasOwn(fields, 'constructor'))
      this.checks.unshift(() => [{ path: [...path, 'constructor'], message: 'Unknown field' }])
    else if (rules && !isNested) this.checks.push(() => rules.check(instance, path))
    return instance
  }
}
