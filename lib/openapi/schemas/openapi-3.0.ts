import { distinct, type JsonSchema } from '../../schemas/describe/json-schema.js'
import { mapParts } from './map-schemas.js'

type Draft = Record<string, unknown>

// These have no counterpart in 3.0, and are kept as extensions.
const LATER_KEYWORDS =
  `prefixItems propertyNames patternProperties contentMediaType contentEncoding if then else
  dependentRequired dependentSchemas contains minContains maxContains unevaluatedProperties`.split(/\s+/)
// `nullable` counts only beside a type, so null by itself needs one too.
const ONLY_NULL: JsonSchema = { type: 'object', nullable: true, enum: [null] }

/** The same schema in the dialect of OpenAPI 3.0. It must be plain JSON already. */
export function inOpenApi30(schema: JsonSchema): JsonSchema {
  const { $ref, ...siblings } = schema
  if ($ref !== undefined) {
    if (Object.keys(siblings).length === 0) return schema
    return inOpenApi30({ ...siblings, allOf: [{ $ref }, ...(schema.allOf ?? [])] })
  }
  const draft = mapParts(schema, inOpenApi30)
  convertItems(draft)
  convertValues(draft)
  convertBound(draft, 'minimum', 'exclusiveMinimum', Math.max)
  convertBound(draft, 'maximum', 'exclusiveMaximum', Math.min)
  convertType(draft)
  for (const keyword of LATER_KEYWORDS) {
    if (!(keyword in draft)) continue
    draft[`x-${keyword}`] = draft[keyword]
    delete draft[keyword]
  }
  return draft
}

function convertItems(draft: Draft): void {
  if (Array.isArray(draft.prefixItems) && draft.maxItems === undefined) {
    const items = distinct<unknown>([...draft.prefixItems, draft.items])
    draft.items = items.length === 1 ? items[0] : { anyOf: items }
  }
  if ([draft.type].flat().includes('array')) draft.items ??= {}
}

function convertValues(draft: Draft): void {
  if ('const' in draft) draft.enum = [draft.const]
  if (Array.isArray(draft.examples) && draft.examples.length > 0) draft.example = draft.examples[0]
  if (Array.isArray(draft.examples) && draft.examples.length > 1) draft['x-examples'] = draft.examples
  delete draft.const
  delete draft.examples
}

function convertBound(draft: Draft, inclusive: string, exclusive: string, tighter: typeof Math.max): void {
  const bound = draft[exclusive]
  if (typeof bound !== 'number') return
  draft[inclusive] = tighter(bound, (draft[inclusive] as number | undefined) ?? bound)
  if (draft[inclusive] === bound) draft[exclusive] = true
  else delete draft[exclusive]
}

function convertType(draft: Draft): void {
  if (draft.type === 'null') Object.assign(draft, ONLY_NULL)
  if (!Array.isArray(draft.type)) return
  const nullable = draft.type.includes('null') ? { nullable: true } : {}
  const options = draft.type.filter((type) => type !== 'null').map((type: unknown) => ({ type, ...nullable }))
  delete draft.type
  Object.assign(draft, options.length === 1 ? options[0] : { anyOf: options })
}
