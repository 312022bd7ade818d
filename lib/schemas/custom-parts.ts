import type { $ZodType } from 'zod/v4/core'
import { childrenToCheck, isDeferred } from './deferred-object.js'
import { isSchema } from './is-schema.js'
import { classOf, defOf, isCodec } from './structure.js'

/** Far more than a real schema has. One that makes new schemas without end is reported by another check. */
const MOST_SCHEMAS = 20_000

/** Many responses share the same large schemas, which need only one look. */
const withoutCustom = new WeakSet<$ZodType>()

/** The paths at which a response has `z.custom` or `z.instanceof`, and so sends a value whole. */
export function customPartsOf(root: $ZodType): string[] {
  const paths = new Map([[root, '']])
  const found: string[] = []
  for (const [schema, path] of paths) {
    if (!isSchema(schema) || withoutCustom.has(schema) || paths.size > MOST_SCHEMAS) continue
    const def = defOf(schema)
    if (def.type === 'custom' && classOf(schema) !== Date) found.push(path)
    const names = def.type === 'object' && !isDeferred(schema) ? Object.keys(def.shape) : []
    const sent = def.type === 'pipe' ? [isCodec(def) ? def.in : def.out] : childrenToCheck(schema)
    for (const [index, child] of sent.entries())
      if (!paths.has(child)) paths.set(child, [path, names[index]].filter(Boolean).join('.'))
  }
  if (found.length === 0) for (const schema of paths.keys()) if (isSchema(schema)) withoutCustom.add(schema)
  return found
}
