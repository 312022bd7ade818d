import type { $ZodType } from 'zod/v4/core'
import { isFile, mimeTypesOf } from '../../schemas/body-schema.js'
import { fieldsOf, otherValuesOf, unwrapped, type Field } from '../../schemas/describe/fields.js'
import { withoutNull, type JsonSchema } from '../../schemas/describe/json-schema.js'
import { metadataOf } from '../../schemas/describe/metadata.js'
import { contains, kindOf } from '../../schemas/structure.js'
import {
  itemsOf,
  styleOf,
  takesList,
  takesNull,
  takesObject,
  takesScalar,
  type TextStyle,
} from '../../schemas/text-style.js'
import type { Content } from '../openapi-types.js'
import type { Converter } from '../schemas/converter.js'

// With no encoding, Swagger UI would join a list's items with commas.
const ENCODINGS: Readonly<Record<Exclude<TextStyle, 'single'>, object>> = {
  repeated: { style: 'form', explode: true },
  commas: { style: 'form', explode: false },
  brackets: { style: 'deepObject', explode: true },
  json: { contentType: 'application/json' },
}

/** A form under each content type that can carry it, with the way that its lists and objects are written. */
export function formContent(form: $ZodType, input: Converter): Content {
  const fields = fieldsOf(form)
  const encodings = fields
    .map(({ name, schema }) => [name, encodingOf(schema)])
    .filter(([, encoding]) => encoding)
  const hasFiles = contains(form, isFile)
  // The form's own component would require its checkboxes, allow null, and could hide a file behind a reference.
  const isWrittenOut =
    kindOf(unwrapped(form)) === 'object' &&
    (hasFiles || fields.some((field) => isCheckbox(field) || takesNull(field.schema)))
  const media = {
    schema: isWrittenOut ? formSchema(form, fields, input) : input.describe(form),
    encoding: encodings.length > 0 ? Object.fromEntries(encodings) : undefined,
  }
  if (hasFiles) return { 'multipart/form-data': media }
  return { 'application/x-www-form-urlencoded': media, 'multipart/form-data': media }
}

function encodingOf(schema: $ZodType): object | undefined {
  const style = styleOf(schema)
  const fileTypes = (style === 'repeated' ? itemsOf(schema) : [schema]).map(mimeTypesOf)
  // OpenAPI ignores `contentType` beside a style, and gives each file of a list its own part anyway.
  if (fileTypes.length > 0 && fileTypes.every((types) => types?.length))
    return { contentType: [...new Set(fileTypes.flat())].join(', ') }
  if (style === 'single') return undefined
  // Swagger UI edits each object of a list as JSON text, and sends those intact only as a field each.
  return style === 'json' && isListOfObjects(schema) ? { ...ENCODINGS.json, explode: true } : ENCODINGS[style]
}

function isListOfObjects(schema: $ZodType): boolean {
  const isObject = (item: $ZodType): boolean => !takesScalar(item) && !takesList(item) && !takesNull(item)
  return !takesScalar(schema) && !takesObject(schema) && itemsOf(schema).every(isObject)
}

function formSchema(form: $ZodType, fields: readonly Field[], input: Converter): JsonSchema {
  const required = fields.filter((field) => field.required && !isCheckbox(field)).map(({ name }) => name)
  const others = otherValuesOf(form)
  return {
    type: 'object',
    properties: Object.fromEntries(
      fields.map(({ name, schema }) => [name, withoutNull(input.describe(schema))]),
    ),
    required: required.length > 0 ? required : undefined,
    additionalProperties: others && kindOf(others) !== 'never' ? input.describe(others) : others && false,
    ...metadataOf(form),
  }
}

/** A browser sends nothing for a box that is not ticked, which is read as false. */
function isCheckbox({ schema, required }: Field): boolean {
  return required && kindOf(schema) === 'boolean'
}
