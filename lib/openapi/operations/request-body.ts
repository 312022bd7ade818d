import { isForm, listedTypes, type AcceptedBody, type AcceptedType } from '../../model/accepted-body.js'
import type { EndpointDefinition } from '../../model/definition.js'
import { acceptsUndefined } from '../../schemas/optionality.js'
import type { Media, RequestBody } from '../openapi-types.js'
import type { Converter } from '../schemas/converter.js'
import { formContent } from './form-content.js'

/** The body that an endpoint reads, under each media type that it accepts. */
export function requestBodyOf({ body }: EndpointDefinition, input: Converter): RequestBody | undefined {
  if (!body) return undefined
  const content = listedTypes(body).flatMap((type) => {
    const media = mediaOf(type, body, input)
    return media ? [[type.mediaType, media] as const] : []
  })
  return { required: !!body.schema && !acceptsUndefined(body.schema), content: Object.fromEntries(content) }
}

/** Gives `undefined` for the urlencoded type of a form with files, which it cannot carry. */
function mediaOf(
  { mediaType, format }: AcceptedType,
  { schema, unknownMembers }: AcceptedBody,
  input: Converter,
): Media | undefined {
  if (!schema) return { schema: { type: 'string', format: 'binary' } }
  if (isForm(format)) return formContent(schema, input)[mediaType]
  return { schema: (unknownMembers === 'refuse' ? input.strict : input).describe(schema) }
}
