import type { $ZodType } from 'zod/v4/core'
import { aboutHandler, diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { isForm, type AcceptedBody } from '../../model/accepted-body.js'
import type { BodyBinding, EndpointDefinition, TextBinding } from '../../model/definition.js'
import { isBodyBinding, isTextBinding, otherAnswerers, valueBindings } from '../../model/definition.js'
import { isFile, takesOnlyFiles } from '../../schemas/body-schema.js'
import type { Carrier } from '../../schemas/check/carriers.js'
import { SchemaSurvey } from '../../schemas/check/schema-survey.js'
import { contains } from '../../schemas/structure.js'
import { isObjectSchema } from '../../schemas/text-schema.js'
import { checkEnvelope, checkResponse } from './check-responses.js'
import { checkRouteSchema } from './check-route-schema.js'

/** Finds schemas that cannot work where they are used, and component ids that are taken twice. */
export function checkSchemas(
  endpoints: readonly EndpointDefinition[],
  problemSchema: $ZodType | undefined,
): Diagnostic[] {
  const found: Diagnostic[] = []
  const survey = new SchemaSurvey(found)
  if (problemSchema) survey.visit(problemSchema, 'response', 'The option "problemSchema"')
  const ofOptions = found.splice(0)
  // Each endpoint has a copy of the binders that it needs, and the copies share their responses.
  const checked = new Set<unknown>()
  const ofEndpoints = endpoints.flatMap((endpoint) => {
    for (const binding of valueBindings(endpoint)) {
      if (!isTextBinding(binding) && !isBodyBinding(binding)) continue
      const user = `${endpoint.label}, ${binding.label}`
      if (isBodyBinding(binding)) found.push(...checkBodySchema(binding, endpoint.body!, survey, user))
      else if (survey.visit(binding.schema, carrierOf(binding), user) && binding.from === 'route') {
        found.push(...checkRouteSchema(binding, endpoint.route, user))
      }
    }
    for (const answerer of [endpoint, ...otherAnswerers(endpoint)]) {
      if (checked.has(answerer.responses)) continue
      checked.add(answerer.responses)
      for (const response of answerer.enforcedResponses ?? answerer.responses)
        found.push(...checkResponse(response, answerer, survey))
      for (const { status, schema } of answerer.inferredResponses) {
        if (schema) survey.visit(schema, 'nothing', `${answerer.label}, response ${status}`)
      }
    }
    found.push(...checkEnvelope(endpoint, survey))
    return aboutHandler(endpoint, found.splice(0))
  })
  return [...ofOptions, ...ofEndpoints]
}

function checkBodySchema(
  { from, schema }: BodyBinding,
  { types, keepsBytes }: AcceptedBody,
  survey: SchemaSurvey,
  user: string,
): Diagnostic[] {
  const formats = types.map(({ format }) => format)
  if (formats.some(isForm) && !isObjectSchema(schema)) return [formIsNoObject(user)]
  const takesFiles = from === 'form' || formats.includes('multipart') || takesOnlyFiles(schema)
  const isSound = survey.visit(schema, takesFiles ? 'form' : 'body', user)
  if (!isSound || from !== 'form' || !keepsBytes || !contains(schema, isFile)) return []
  const problem = `${user} has a file, but a form beside @RawBody() is urlencoded and cannot carry one.`
  return [diagnostic('unusableSchema', problem, 'Remove @RawBody(), or the file.')]
}

function carrierOf({ from, name }: TextBinding): Carrier {
  if (from === 'query') return from
  return name === undefined ? 'flatFields' : 'flatValue'
}

function formIsNoObject(user: string): Diagnostic {
  const problem = `${user} binds all form values at once, but its schema is not an object.`
  return diagnostic('unusableSchema', problem, 'Wrap it in z.object({ name: schema }).')
}
