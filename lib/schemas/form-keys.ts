// What a key of a form or a query, such as `photo`, `items[0][photo]` or `items[0].photo`, means to a schema.
import type { $ZodType } from 'zod/v4/core'
import { limits } from '../model/limits.js'
import { isFile, isOpen, presentForms } from './body-schema.js'
import { childrenOf, defOf, membersOf } from './structure.js'
import { isPreprocessed, takesList, takesObject } from './text-style.js'

/** A `structure` is an object, or a list of anything but files. A `scalar` can be sent as text. */
export type ValueKind = 'file' | 'structure' | 'scalar'

const NAME = /^[^.[\]]+/
const BRACKETED = /^\[([^[\]]*)\]/

/** The schemas that a form has for a key. */
export function fieldsAt(form: $ZodType, key: string): $ZodType[] {
  const named = schemasAt([form], key)
  return named.length > 0 ? named : pathOf(form, key).reduce(schemasAt, [form])
}

/** The kinds of value that a form takes under a key. */
export function valuesTakenAt(form: $ZodType, key: string): Set<ValueKind> {
  return new Set(fieldsAt(form, key).flatMap(presentForms).flatMap(kindsOf))
}

/** Whether nothing in a form's schema looks at a key, be it only to refuse it. */
export function ignoresKey(form: $ZodType, key: string): boolean {
  if (!lacks([form], key)) return false
  let parents = [form]
  for (const step of pathOf(form, key).slice(0, limits.depth)) {
    if (lacks(parents, step)) return true
    parents = schemasAt(parents, step)
    if (parents.length === 0) break
  }
  return false
}

/**
 * The steps of a key with dots, as .NET and Spring write it. There are none if that very key is declared or kept, or
 * if it leads to nothing that the schema has.
 */
export function dottedPath(form: $ZodType, key: string): string[] | undefined {
  if (!key.includes('.') || isPreprocessed(form) || schemasAt([form], key).length > 0) return undefined
  const path: string[] = []
  let parents = [form]
  let hasDot = false
  for (let rest = `.${key}`; rest !== '' && path.length <= limits.depth + 1;) {
    const isDotted = rest.startsWith('.')
    const step = isDotted ? nameAtStart(parents, rest.slice(1)) : BRACKETED.exec(rest)?.[1]
    if (step === undefined) return undefined
    hasDot ||= isDotted && path.length > 0
    path.push(step)
    rest = rest.slice(step.length + (isDotted ? 1 : 2))
    // An open value takes whatever is nested in it.
    if (!parents.flatMap(presentForms).some(isOpen)) parents = schemasAt(parents, step)
  }
  return hasDot ? path : undefined
}

function pathOf(form: $ZodType, key: string): string[] {
  return dottedPath(form, key) ?? key.replaceAll(']', '').split('[')
}

/** The member that a text starts with. A declared name may hold dots itself, and so may the key of a plain value. */
function nameAtStart(parents: readonly $ZodType[], text: string): string | undefined {
  const declared = parents.flatMap(membersOf).map(([name]) => name)
  const fitting = declared.filter(
    (name) => text.startsWith(name) && /^(?:$|[.[])/.test(text.slice(name.length)),
  )
  if (fitting.length > 0) return fitting.reduce((a, b) => (b.length > a.length ? b : a))
  const first = NAME.exec(text)?.[0]
  if (first === undefined) return undefined
  const forms = parents.flatMap(presentForms)
  if (forms.some(isOpen) || (/^\d+$/.test(first) && forms.some(takesList))) return first
  const objects = forms.filter(takesObject)
  if (objects.length === 0 || lacks(objects, first)) return undefined
  const nests = schemasAt(objects, first).some((value) => takesObject(value) || takesList(value))
  return nests ? first : text.split('[', 1)[0]
}

/** Whether these are all objects that would drop a member of this name. */
function lacks(parents: readonly $ZodType[], name: string): boolean {
  const drops = (parent: $ZodType): boolean => {
    const def = defOf(parent)
    if (def.type !== 'object' || def.catchall) return false
    const names = Object.keys(def.shape)
    // A name that could not be decoded may be meant for any that is not ASCII.
    if (name.includes('\uFFFD') && names.some((each) => /\P{ASCII}/u.test(each))) return false
    // A form with no fields is there for a handler that reads `request.body`.
    return names.length > 0 && !names.includes(name)
  }
  return !parents.some(isPreprocessed) && parents.flatMap(presentForms).every(drops)
}

function schemasAt(parents: readonly $ZodType[], key: string): $ZodType[] {
  const found = parents.flatMap(presentForms).flatMap((parent) => {
    const def = defOf(parent)
    if (def.type === 'object') return (Object.hasOwn(def.shape, key) ? def.shape[key] : def.catchall) ?? []
    if (def.type === 'record') return def.valueType
    if (def.type === 'tuple' && key !== '') return def.items[Number(key)] ?? def.rest ?? []
    return def.type === 'array' || def.type === 'tuple' ? childrenOf(parent) : []
  })
  return [...new Set(found)].filter((schema) => defOf(schema).type !== 'never')
}

function kindsOf(schema: $ZodType): ValueKind[] {
  if (isFile(schema)) return ['file']
  const { type } = defOf(schema)
  if (type === 'object' || type === 'record') return ['structure']
  if (type !== 'array' && type !== 'tuple') return isOpen(schema) ? [] : ['scalar']
  // A list is also sent as a part for each item.
  return childrenOf(schema)
    .flatMap(presentForms)
    .flatMap((item): ValueKind[] => {
      if (isFile(item)) return ['file']
      return childrenOf(item).length > 0 ? ['structure'] : ['structure', 'scalar']
    })
}
