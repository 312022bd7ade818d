import { diagnostic, withDetails, type Diagnostic } from '../../diagnostics/diagnostic.js'
import {
  otherAnswerers,
  type Answerer,
  type EndpointDefinition,
  type ResponseDefinition,
} from '../../model/definition.js'
import { isJsonType, isSuccess } from '../../model/responses.js'
import { itemKindOf } from '../../model/result-kinds.js'
import { SchemaSurvey } from '../../schemas/check/schema-survey.js'
import { envelopedSchema } from '../../schemas/enveloped.js'
import { exampleOf } from '../../schemas/write/example.js'

/** Checks one `@Produces`. The survey keeps what it finds; the other mistakes are returned. */
export function checkResponse(
  response: ResponseDefinition,
  { label, inferredResponses }: Answerer,
  survey: SchemaSurvey,
): Diagnostic[] {
  const { status, schema, contentType, headers } = response
  const user = `${label}, response ${status}`
  for (const [name, header] of Object.entries(headers ?? {}))
    survey.visit(header, 'nothing', `${user}, header ${name}`)
  const kind = itemKindOf(contentType)
  // A handler may write its lines itself, and then their schema only documents them.
  const mayBeUnused = kind === 'lines' && !inferredResponses.some((inferred) => inferred.kind === 'lines')
  const isWritten = isJsonType(contentType) || (kind !== undefined && !mayBeUnused)
  if (schema && !survey.visit(schema, isWritten ? 'response' : 'nothing', user)) return []
  const doubts: Diagnostic[] = []
  if (schema && mayBeUnused && inferredResponses.length === 0)
    new SchemaSurvey(doubts).visit(schema, 'response', user)
  return [
    ...doubts.map((found) => withDetails(found, { severity: 'warning' })),
    ...checkExample(response, label),
  ]
}

/** Checks an endpoint's envelope around each of its bodies, and around one of which nothing is known. */
export function checkEnvelope(endpoint: EndpointDefinition, survey: SchemaSurvey): Diagnostic[] {
  const { label, envelope } = endpoint
  if (!envelope) return []
  const bodies = [endpoint, ...otherAnswerers(endpoint)]
    .flatMap(({ responses, enforcedResponses = responses }) => enforcedResponses)
    .filter(({ status, contentType }) => isSuccess(status) && isJsonType(contentType))
  try {
    for (const data of [undefined, ...bodies.map(({ schema }) => schema)])
      survey.visit(envelopedSchema(envelope, data), 'response', `${label}, its envelope`)
    return []
  } catch (cause) {
    const problem = `${label}: the schema function of its envelope threw ${String(cause)}.`
    const fix = 'Make it work for any schema, as (data) => z.object({ data }) does.'
    return [diagnostic('invalidDeclaration', problem, fix, { cause })]
  }
}

function checkExample(response: ResponseDefinition, label: string): Diagnostic[] {
  const { status, schema, contentType, example } = response
  if (
    example !== undefined &&
    (status === 204 || (status > 201 && status < 400 && !schema && !contentType))
  ) {
    const problem = `${label}: its @Produces(${status}) has an example, but declares no body.`
    return [diagnostic('invalidDeclaration', problem, 'Give it a schema, or remove the example.')]
  }
  try {
    exampleOf(response)
    return []
  } catch (cause) {
    const problem = `${label}: the example of its @Produces(${status}) could not be sent. ${(cause as Error).message}`
    return [
      diagnostic('invalidDeclaration', problem, 'Give a value that the handler could return.', { cause }),
    ]
  }
}
