import type { $ZodType } from 'zod/v4/core'
import {
  isInRange,
  isJsonMediaType,
  MULTIPART,
  OCTET_STREAM,
  URLENCODED,
  type AcceptedBody,
  type AcceptedType,
  type BodyFormat,
} from '../../model/accepted-body.js'
import { isBodyBinding, valueBindings, type Binding, type BodyBinding } from '../../model/definition.js'
import type { Subject } from '../../reflection/subject.js'
import { mimeTypesOf, takesOnlyFiles, takesOnlyStrings } from '../../schemas/body-schema.js'

// Tools need one real type to send, so the document lists it beside the range.
const ANY_TYPE = [OCTET_STREAM, '*/*']

const JSON_TYPES: readonly AcceptedType[] = [
  { mediaType: 'application/json', format: 'json' },
  { mediaType: '*/*+json', format: 'json', isUnlisted: true },
]

/** What an endpoint with these parameters accepts, or `undefined` if none of them reads the body. */
export function acceptedBodyOf(
  parameters: readonly Binding[],
  { uploads, unknownMembers }: Pick<AcceptedBody, 'uploads' | 'unknownMembers'>,
  subject: Subject,
): AcceptedBody | undefined {
  const bindings = valueBindings({ parameters })
  const binding = bindings.find(isBodyBinding)
  const keepsBytes = bindings.some(({ from }) => from === 'rawBody')
  if (!binding && !keepsBytes) return undefined
  const types = binding
    ? typesOf(binding, keepsBytes, subject.part(binding.label))
    : readAs(ANY_TYPE, () => 'bytes')
  return { types, schema: binding?.schema, unknownMembers, keepsBytes, uploads }
}

function typesOf(binding: BodyBinding, keepsBytes: boolean, subject: Subject): readonly AcceptedType[] {
  const { from, schema, contentTypes } = binding
  const formatFor = (mediaType: string): BodyFormat => formatOf(mediaType, schema)
  switch (from) {
    case 'form':
      return readAs(keepsBytes ? [URLENCODED] : [URLENCODED, MULTIPART], formatFor)
    case 'body':
      if (takesOnlyFiles(schema)) return readAs(fileTypesOf(binding, subject), () => 'file')
      return contentTypes ? readAs(contentTypes, formatFor) : JSON_TYPES
  }
}

/** The narrowest come first, so that `text/*` does not take what is also listed by name. */
function readAs(types: readonly string[], format: (mediaType: string) => BodyFormat): AcceptedType[] {
  const width = (type: string): number =>
    types.filter((other) => other !== type && isInRange(other, type)).length
  return types
    .toSorted((a, b) => width(a) - width(b))
    .map((mediaType) => ({ mediaType, format: format(mediaType) }))
}

function formatOf(mediaType: string, schema: $ZodType): BodyFormat {
  if (isJsonMediaType(mediaType)) return 'json'
  if (mediaType === URLENCODED) return 'urlencoded'
  if (mediaType === MULTIPART) return 'multipart'
  return takesOnlyStrings(schema) ? 'text' : 'parser'
}

function fileTypesOf({ schema, contentTypes }: BodyBinding, subject: Subject): readonly string[] {
  const mimeTypes = mimeTypesOf(schema)
  if (!mimeTypes) return contentTypes ?? ANY_TYPE
  // zod compares a file's type with each of these as it is written.
  const types = mimeTypes.filter(
    (type) => !/[*;A-Z]/.test(type) && (contentTypes?.some((range) => isInRange(type, range)) ?? true),
  )
  if (types.length === 0) {
    subject.report(
      'invalidDeclaration',
      `no file can pass, since .mime() allows only ${mimeTypes.join(', ') || 'nothing'}.`,
      "Give .mime() whole types in lower case that contentType allows, or use only { contentType: 'image/*' }.",
    )
  }
  return types
}
