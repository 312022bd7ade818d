// Trims what a value's `toJSON` gives. That result is not checked, since an ORM's `toJSON` hides and converts members
// in ways that its declared type does not show: any member may be absent, and any scalar may stand for another.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'
import { isFields, setField, type Fields } from '../fields.js'
import { isOptionalKey } from '../optionality.js'
import { defOf, formsOf, valuesOf } from '../structure.js'
import { schemaAt } from '../trailing-items.js'
import { Mismatch, wrongType, type Trim, type TrimOf, type TrimState } from './trim.js'

interface Mark {
  readonly output: $ZodType
  /** Whether the value may lack `toJSON`, as one of the type `Partial<User>` may. */
  readonly isOptional: boolean
}

/** Deeper than this, a value is taken to contain itself. */
const DEEPEST = 500

/** A returned value of which the `output` part of its `toJSON` is sent. */
export function sentByToJson(output: $ZodType, isOptional: boolean): z.ZodUnknown {
  const toJson: Mark = { output, isOptional }
  return new z.ZodUnknown({ type: 'unknown', toJson } as z.core.$ZodUnknownDef)
}

/** The trimmer of a schema that `sentByToJson` made. For any other schema it gives `undefined`. */
export function trimToJson(schema: $ZodType, trimOf: TrimOf): Trim | undefined {
  const mark = markOf(schema)
  if (!mark) return undefined

  function trim(given: unknown, schemas: readonly $ZodType[], state: TrimState, depth: number): unknown {
    const value = hasToJson(given) ? given.toJSON() : given
    if (typeof value !== 'object' || value === null) return typeof value === 'function' ? undefined : value
    if (depth > DEEPEST) return new Mismatch('it contains itself')
    const all = schemas.flatMap(sentFormsOf)
    if (all.some((form) => ['any', 'unknown', 'custom'].includes(defOf(form).type))) return given
    const possible = all.filter((form) => mayBe(form, value))
    const complete = possible.length > 1 ? possible.filter((form) => hasMembersOf(form, given, value)) : []
    const forms = complete.length > 0 ? complete : possible
    if (forms.length === 0)
      return new Mismatch('toJSON gives an object or a list that its type does not have')
    const copy = (Array.isArray(value) ? [] : {}) as Fields
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      const declared = forms.flatMap((form) => schemasAt(form, value, key, state))
      // `hash?: never` declares a member only to forbid it.
      if (declared.flatMap(sentFormsOf).every((form) => defOf(form).type === 'never')) continue
      const member = trim((value as Fields)[key], declared, state, depth + 1)
      if (member instanceof Mismatch) return member.under(key)
      setField(copy, String(key), member)
      state.kept++
    }
    return copy
  }

  function schemasAt(
    form: $ZodType,
    owner: object,
    key: string | number,
    state: TrimState,
  ): readonly $ZodType[] {
    const def = defOf(form)
    if (def.type === 'array') return [def.element]
    if (def.type === 'tuple') return [schemaAt(def, key as number, (owner as unknown[]).length) ?? []].flat()
    if (def.type === 'object')
      return [(Object.hasOwn(def.shape, key) ? def.shape[key] : def.catchall) ?? []].flat()
    const { keyType, valueType } = def as z.core.$ZodRecordDef
    const names = String(Number(key)) === key ? [key, Number(key)] : [key]
    return names.some((name) => !(trimOf(keyType)(name, state) instanceof Mismatch)) ? [valueType] : []
  }

  return (value, state) =>
    hasToJson(value) || (mark.isOptional && isFields(value))
      ? trim(value, [mark.output], state, 0)
      : wrongType('a value with toJSON', value)
}

/**
 * A union's branches. Since nothing is checked, the branch of one model would take any other, and send the members
 * that they share. So it refuses a value that lacks one of its members, if the value has all those of another option.
 */
export function withModelsToldApart(options: readonly $ZodType[], branches: readonly Trim[]): Trim[] {
  const isModel = (option: $ZodType): boolean => formsOf(option, 'output').some(markOf)
  return branches.map((branch, index) => {
    if (!isModel(options[index]!)) return branch
    return (value, state) => {
      const json = hasToJson(value) ? value.toJSON() : undefined
      if (!isFields(json)) return branch(value, state)
      const isComplete = (option: $ZodType): boolean =>
        sentFormsOf(option).some((form) => mayBe(form, json) && hasMembersOf(form, value, json))
      const isAnother = !isComplete(options[index]!) && options.some(isComplete)
      return isAnother ? new Mismatch('it has the members of another option') : branch(value, state)
    }
  })
}

/** Whether a model has each required member of a schema, in itself or in what its `toJSON` gives. */
function hasMembersOf(form: $ZodType, model: unknown, json: object): boolean {
  const def = defOf(form)
  if (def.type !== 'object') return true
  const has = (key: string): boolean => key in json || key in (model as object)
  return Object.entries(def.shape).every(([key, member]) => has(key) || isOptionalKey(member))
}

function markOf(schema: $ZodType): Mark | undefined {
  return (defOf(schema) as { toJson?: Mark }).toJson
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown } | null | undefined)?.toJSON === 'function'
}

const sentForms = new WeakMap<$ZodType, readonly $ZodType[]>()

/** An ORM's `toJSON` has already converted the models within, so for those the output of their own `toJSON` applies. */
function sentFormsOf(schema: $ZodType): readonly $ZodType[] {
  if (!sentForms.has(schema)) {
    sentForms.set(schema, [])
    const forms = formsOf(schema, 'output').flatMap((form) => {
      const mark = markOf(form)
      return mark ? sentFormsOf(mark.output) : form
    })
    sentForms.set(schema, forms)
  }
  return sentForms.get(schema)!
}

/** Whether a schema is for a container of this kind, and has no tag that names another option of a union. */
function mayBe(form: $ZodType, value: object): boolean {
  const def = defOf(form)
  if (Array.isArray(value)) return def.type === 'array' || def.type === 'tuple'
  if (def.type !== 'object') return def.type === 'record'
  return Object.entries(def.shape).every(([key, member]) => {
    const given = (value as Fields)[key]
    return defOf(member).type !== 'literal' || given === undefined || valuesOf(member)!.has(given as string)
  })
}
