import { $ZodUnknown, type $ZodType } from 'zod/v4/core'
import { withDef } from '../rewrite.js'
import { classOf, defOf, formsOf, wrappedBy } from '../structure.js'
import { createParser } from './parser.js'

const textTypes = new Set(['string', 'template_literal', 'any', 'unknown', 'custom', 'transform'])

/** Whether empty text is a value to this schema. To any other it means that the value is absent. */
export function keepsEmpty(schema: $ZodType): boolean {
  return (
    makesNull(schema) || (formsOf(schema, 'input').some(isText) && formsOf(schema, 'output').some(isText))
  )
}

// `z.instanceof(File)` is a custom schema too, and an empty file input is no value to it.
function isText(form: $ZodType): boolean {
  if (textTypes.has(defOf(form).type)) return classOf(form) === undefined
  return form._zod.values?.has('') === true
}

// No text stands for null, so a pipe that turns empty text into it is how a form clears a field.
function makesNull(schema: $ZodType): boolean {
  const def = defOf(schema)
  if (def.type === 'pipe')
    return formsOf(def.in, 'input').some(isText) && takesNull(def.out) && readsEmptyAsNull(schema)
  const inner = wrappedBy(schema)
  return inner !== undefined && makesNull(inner)
}

// Only trying tells: another pipe may make 0 of empty text, or refuse it.
function readsEmptyAsNull(pipe: $ZodType): boolean {
  const firstHalf = withDef(pipe, { out: new $ZodUnknown({ type: 'unknown' }), checks: [] })
  try {
    const outcome = createParser(firstHalf, 'text')('')
    if (outcome instanceof Promise) outcome.catch(() => {})
    return outcome === null
  } catch {
    return false
  }
}

function takesNull(schema: $ZodType): boolean {
  const def = defOf(schema)
  if (def.type === 'nullable' || def.type === 'null') return true
  if (def.type === 'union') return def.options.some(takesNull)
  const inner = def.type === 'lazy' ? undefined : wrappedBy(schema)
  return inner !== undefined && takesNull(inner)
}
