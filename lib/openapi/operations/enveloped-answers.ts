import * as z from 'zod'
import type { EndpointDefinition } from '../../model/definition.js'
import { isJsonType, isSuccess } from '../../model/responses.js'
import { resultKinds } from '../../model/result-kinds.js'
import { envelopedSchema } from '../../schemas/enveloped.js'
import type { Answer } from './answers.js'

/** The answers as they are sent: JSON at a 2xx status is in the endpoint's envelope. */
export function inEnvelope(answers: Answer[], endpoint: EndpointDefinition): Answer[] {
  const { envelope } = endpoint
  if (!envelope) return answers
  return answers.flatMap((answer): Answer | Answer[] => {
    const { status, contentType, schema, example, isBytes, answerer = endpoint } = answer
    if (!isSuccess(status) || !contentType || isBytes) return answer
    // Nothing is known of this body, so it may be JSON.
    if (contentType === '*/*')
      return [
        answer,
        { status, contentType: resultKinds.json.contentType, schema: envelopedSchema(envelope) },
      ]
    // A file or text may have a JSON type, and is sent as it is.
    const kinds = answerer.inferredResponses.flatMap((each) => (each.status === status ? each.kind : []))
    const isReadyMade = kinds.length > 0 && kinds.every((kind) => kind === 'content')
    if (!isJsonType(contentType) || isReadyMade) return answer
    // `wrap` needs a request, so the example stays with the body that it is of.
    const data =
      example === undefined ? schema : z.lazy(() => schema ?? z.unknown()).meta({ examples: [example] })
    return { ...answer, schema: envelopedSchema(envelope, data), example: undefined }
  })
}
