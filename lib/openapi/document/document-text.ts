import { STATUS_CODES } from '../../model/node-http.js'
import { mapValues } from '../map-values.js'
import { unusedName } from '../names.js'
import type { OpenApiDocument, Response } from '../openapi-types.js'
import { LARGE_DOCUMENT } from '../schemas/repeated-objects.js'
import { mapOperations, operationsOf } from './map-operations.js'

/**
 * A document as it is written out. In a large one, an error response that several operations have is a component.
 * This comes last, so that code which reads or changes the document finds each response in its place.
 */
export function documentText(draft: OpenApiDocument, indent?: number): string {
  const text = JSON.stringify(draft)
  if (text.length >= LARGE_DOCUMENT) return JSON.stringify(withErrorsAsComponents(draft), undefined, indent)
  return indent ? JSON.stringify(draft, undefined, indent) : text
}

function withErrorsAsComponents(document: OpenApiDocument): OpenApiDocument {
  const { paths = {}, components } = document
  const keyOf = (response: Response, status: string): string | undefined =>
    /^[45]/.test(status) && response.content ? `${status} ${JSON.stringify(response)}` : undefined
  const uses = new Map<string | undefined, number>()
  for (const { responses = {} } of operationsOf(paths)) {
    for (const key of Object.values(mapValues(responses, keyOf)))
      if (key) uses.set(key, (uses.get(key) ?? 0) + 1)
  }

  const shared = { ...components?.responses }
  const taken = new Set(Object.keys(shared))
  const names = new Map<string | undefined, string>()
  const referTo = (response: Response, status: string): Response => {
    const key = keyOf(response, status)
    if ((uses.get(key) ?? 0) < 2) return response
    if (!names.has(key)) names.set(key, unusedName(nameOf(status), taken))
    shared[names.get(key)!] = response
    return { $ref: `#/components/responses/${names.get(key)}` } as object as Response
  }
  const changed = mapOperations(paths, (operation) => ({
    ...operation,
    responses: operation.responses && mapValues(operation.responses, referTo),
  }))
  return { ...document, paths: changed, components: { ...components, responses: shared } }
}

function nameOf(status: string): string {
  return STATUS_CODES[status]?.replace(/\W/g, '') ?? `Status${status}`
}
