import { answerOf, errorOf, type AnyAnswer } from './answer.js'
import { pathOf } from './path.js'
import { bodyOf } from './request-body.js'
import { MARKED_EVENTS } from './streams.js'
import type { ApiOptions, CallInput, Operation, SharedHeaders } from './types.js'
import { encoded, headerText, joined, queryOf } from './values.js'

/** A method for each operation. */
export function methodsOf(operations: { [name: string]: Operation }, options: ApiOptions): object {
  const methods = Object.entries(operations).map(([name, operation]) => {
    const method = (input: CallInput = {}): unknown => {
      const answer = send(operation, input, options)
      return Object.assign(answer, { orThrow: async () => successBody(operation, await answer) })
    }
    return [name, method]
  })
  return Object.fromEntries(methods)
}

async function send(operation: Operation, input: CallInput, options: ApiOptions): Promise<AnyAnswer> {
  const { fetch = globalThis.fetch } = options
  const baseUrl = String(options.baseUrl ?? '')
  const base = operation.fromOrigin ? /^(?:[^/]*\/\/)?[^/]*/.exec(baseUrl)![0] : baseUrl.replace(/\/+$/, '')
  const query = queryOf(input.query ?? {}, operation.query)
  const url = `${base}${pathOf(operation, input.path)}${query && `?${query}`}`
  const headers = await headersOf(input, options)
  if (mayGetEvents(operation) && !headers.has('accept')) headers.set('accept', `*/*, ${MARKED_EVENTS}`)
  const listsRedirect = Object.keys(operation.answers).some((status) => /^30[12378]$/.test(status))
  const response = await fetch(url, {
    method: operation.verb,
    headers,
    body: input.body === undefined ? null : bodyOf(operation, input.body, headers),
    signal: input.signal ?? null,
    redirect: listsRedirect ? 'manual' : 'follow',
  })
  return answerOf(operation, response)
}

/** A GET whose answer is not described may be a stream of events too. */
function mayGetEvents({ verb, answers }: Operation): boolean {
  const formats = Object.entries(answers).flatMap(([status, format]) =>
    status.startsWith('2') ? format : [],
  )
  return formats.some(
    (format) => format === 'events' || format === 'mixed-events' || (format === 'any' && verb === 'GET'),
  )
}

async function headersOf(input: CallInput, options: ApiOptions): Promise<Headers> {
  const shared = typeof options.headers === 'function' ? await options.headers() : options.headers
  const headers = new Headers()
  setHeaders(headers, shared)
  // One content type does not fit every body, nor a call that has none.
  headers.delete('content-type')
  setHeaders(headers, input.headers)
  const given = Object.entries(input.cookies ?? {}).filter(
    ([, value]) => value !== undefined && value !== null,
  )
  const cookies = given.map(([name, value]) => `${name}=${encoded(name, joined(name, value))}`).join('; ')
  if (cookies) headers.set('cookie', [cookies, headers.get('cookie')].filter(Boolean).join('; '))
  return headers
}

function setHeaders(headers: Headers, values: SharedHeaders = {}): void {
  if (values instanceof Headers) return values.forEach((value, name) => headers.set(name, value))
  for (const [name, value] of Object.entries(values)) {
    if (value === null) headers.delete(name)
    else if (value !== undefined) headers.set(name, headerText(name, value))
  }
}

function successBody(operation: Operation, answer: AnyAnswer): unknown {
  if (answer.ok) return answer.body
  throw errorOf(operation, answer)
}
