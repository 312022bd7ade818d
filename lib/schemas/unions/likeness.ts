// A value that fits no option of a union is blamed on the option that it is most like, judged by its members' names.
// The number of failures would mislead: the option that was meant may have many, deep in a list.
import type { $ZodType } from 'zod/v4/core'
import { fieldOf, isFields, isObject } from '../fields.js'
import { isOptionalKey } from '../optionality.js'
import { defOf, formsOf, kindOf, membersOf, valuesOf, type DefOf, type Side } from '../structure.js'

/** Levels of a value that are looked at, so that the cost does not grow with its size. */
const DEPTH = 3

// Each of these outweighs any number of the next that a type is likely to have.
const CONTRADICTED = -1e6
const DECLARED = 1e3
const MISSING = -1

type Likeness = (value: unknown) => number

/** For each option, a function that gives a higher number the more a value is like it. */
export function likenessesOf(options: readonly $ZodType[], side: Side): Likeness[] {
  const names = options.flatMap((option) => [...new Set(membersOf(option).map(([name]) => name))])
  const shared = new Set(names.filter((name, index) => names.indexOf(name) !== index))

  function likenessTo(schema: $ZodType, depth: number): Likeness {
    let forms: Likeness[] | undefined
    return (value) => {
      if (depth === DEPTH || !isObject(value)) return 0
      forms ??= formsOf(schema, side).flatMap((form) => likenessToForm(form, depth) ?? [])
      return forms.length === 0 ? 0 : Math.max(...forms.map((likeness) => likeness(value)))
    }
  }

  function likenessToForm(form: $ZodType, depth: number): Likeness | undefined {
    const def = defOf(form)
    if (def.type === 'object') return likenessToObject(def, depth)
    if (def.type !== 'array') return undefined
    const item = likenessTo(def.element, depth + 1)
    return (value) => (Array.isArray(value) ? item(value[0]) : 0)
  }

  function likenessToObject({ shape }: DefOf<'object'>, depth: number): Likeness {
    const members = Object.entries(shape).map(([name, field]) => {
      const inside = likenessTo(field, depth + 1)
      // A wrong literal is most likely another option's tag, unless no other option has that member.
      const contradicts = contradictionOf(field, side, depth > 0 || shared.has(name))
      const whenAbsent = isOptionalKey(field) ? 0 : MISSING
      const score = (member: unknown): number =>
        member === undefined ? whenAbsent : contradicts(member) ? CONTRADICTED : DECLARED + inside(member)
      return { name, score }
    })
    // What lies deeper counts for less than the members around it.
    const weight = depth === 0 ? 1 : 0.01
    return (value) =>
      isFields(value)
        ? weight * members.reduce((sum, { name, score }) => sum + score(fieldOf(value, name)), 0)
        : 0
  }

  return options.map((option) => likenessTo(option, 0))
}

/** Whether a member is one that the option forbids, as `name?: never` does, or has another value than its tag. */
function contradictionOf(field: $ZodType, side: Side, mayBeTag: boolean): (member: unknown) => boolean {
  const forms = formsOf(field, side).filter((form) => !['never', 'undefined'].includes(kindOf(form)))
  if (forms.length === 0) return () => true
  if (!mayBeTag || !forms.every(valuesOf)) return () => false
  // As text, since a query's values are not converted yet.
  const tags = new Set(forms.flatMap((form) => [...valuesOf(form)!].map(String)))
  return (member) => member !== null && (isObject(member) || !tags.has(String(member as string)))
}
