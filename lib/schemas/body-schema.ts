// What a body's schema takes, which decides how its bytes are read.
import type { $ZodType } from 'zod/v4/core'
import { isSchema } from './is-schema.js'
import { childrenOf, classOf, defOf, formsOf, isPreprocess, valuesOf, wrappedBy } from './structure.js'

const DEEPEST_WRAPPING = 32
const ABSENT = new Set(['undefined', 'null', 'void', 'never'])
const OPEN = new Set(['any', 'unknown', 'custom', 'transform'])

/** Whether a schema is `z.file()`, or a `z.instanceof()` that an upload passes. */
export function isFile(schema: $ZodType): boolean {
  const type = classOf(schema)
  return defOf(schema).type === 'file' || type === File || type === Blob
}

/** Whether every value that a schema takes is a file. */
export function takesOnlyFiles(schema: $ZodType): boolean {
  return takesOnly(schema, isFile, 0)
}

/** Whether every value that a schema takes is a string, whatever it then makes of it. */
export function takesOnlyStrings(schema: $ZodType): boolean {
  return takesOnly(schema, isString, 0)
}

/** Unlike `formsOf`, this is safe before start-up has checked that the schema has no hole and has an end. */
function takesOnly(schema: $ZodType, test: (schema: $ZodType) => boolean, depth: number): boolean {
  if (!isSchema(schema) || depth > DEEPEST_WRAPPING) return false
  const def = defOf(schema)
  const holdsFor = (inner: $ZodType): boolean => takesOnly(inner, test, depth + 1)
  if (def.type === 'pipe') return holdsFor(isPreprocess(def) ? def.out : def.in)
  if (def.type === 'intersection') return holdsFor(def.left) && holdsFor(def.right)
  if (def.type === 'union') {
    const present = def.options.filter((option) => !isSchema(option) || !ABSENT.has(defOf(option).type))
    return present.length > 0 && present.every(holdsFor)
  }
  const inner = wrappedBy(schema)
  return inner ? holdsFor(inner) : test(schema)
}

/** Whether a string can pass a schema at all, as it can through `z.preprocess` or `z.coerce`. */
export function mayTakeString(root: $ZodType): boolean {
  const found = new Set([root])
  for (const schema of found) {
    const def = defOf(schema)
    if (isString(schema) || isOpen(schema) || ('coerce' in def && def.coerce)) return true
    if (def.type === 'pipe') found.add(def.in)
    else if (def.type === 'union' || wrappedBy(schema))
      for (const child of childrenOf(schema)) found.add(child)
  }
  return false
}

/** The media types that `.mime()` allows a file, or `undefined` if it may have any. */
export function mimeTypesOf(schema: $ZodType): string[] | undefined {
  const allowed = presentForms(schema).map((form) => {
    const lists = (defOf(form).checks ?? []).flatMap(({ _zod: { def } }) =>
      'mime' in def ? [def.mime as string[]] : [],
    )
    return lists[0]?.filter((type) => lists.every((list) => list.includes(type)))
  })
  return allowed.every((types) => types !== undefined) ? [...new Set(allowed.flat())] : undefined
}

/** Whether a schema says nothing of its value's kind. */
export function isOpen(schema: $ZodType): boolean {
  return OPEN.has(defOf(schema).type)
}

/** The forms of a schema's input, less those that stand for no value. */
export function presentForms(schema: $ZodType): $ZodType[] {
  return formsOf(schema, 'input').filter((form) => !ABSENT.has(defOf(form).type))
}

function isString(schema: $ZodType): boolean {
  const { type } = defOf(schema)
  if (type === 'string' || type === 'template_literal') return true
  return (
    (type === 'enum' || type === 'literal') &&
    [...valuesOf(schema)!].every((value) => typeof value === 'string')
  )
}
