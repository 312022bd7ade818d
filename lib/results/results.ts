import { headerText, HttpResult } from '../model/http-result.js'
import type { Problem, ValidationFailure } from '../model/problem.js'
import { withCharset } from '../model/responses.js'
import {
  asAsyncIterable,
  checkedBody,
  keepingErrors,
  type FileContent,
  type ServerSentEvent,
  type StreamSource,
} from './content.js'
import { FailedResult } from './failed-result.js'
import { fileHeaders, type FileOptions } from './file.js'
import { locationHeader } from './location.js'
import { completePage, type Page, type PageInput } from './page.js'
import { createProblem, createValidationProblem, listFailures, type ValidationFailures } from './problem.js'
import { isRangedSource, RangedContent, type RangedSource } from './ranged-content.js'

type ProblemResult<Status extends number> = HttpResult<Status, Problem, 'problem'>

// That `errors` is required tells the compiler that `validationStatus` applies.
type ValidationResult = HttpResult<
  400,
  Problem & { readonly errors: readonly ValidationFailure[] },
  'problem'
>

type RedirectStatus = 301 | 302 | 303 | 307 | 308

/** A success or a failure: `{ ok, value | error }`, or a neverthrow result. */
type Outcome =
  | { readonly ok: true; readonly value?: unknown }
  | { readonly ok: false; readonly error: unknown }
  | { isOk(): boolean; readonly value: unknown }
  | { isOk(): boolean; readonly error: unknown }

type ValueOf<Given> = Given extends { readonly ok: false }
  ? never
  : Given extends { readonly value: infer Value }
    ? Value
    : Given extends { readonly ok: true }
      ? undefined
      : never

type StatusOf<Failure> = Failure extends { readonly statusCode: infer Status extends number }
  ? Status
  : number

type FailureOf<Given> = Given extends { readonly error: infer Failure }
  ? [Failure] extends [never]
    ? never
    : ProblemResult<StatusOf<Failure>>
  : never

type SuccessOf<Value> =
  | ([Exclude<Value, void>] extends [never] ? never : HttpResult<200, Exclude<Value, void>, 'value'>)
  | (undefined extends Value ? HttpResult<204, undefined, 'value'> : never)

function problemResult<Status extends number>(status: Status, detail?: string): ProblemResult<Status> {
  return new HttpResult('problem', status, createProblem(status, detail))
}

// Overloads, since an optional parameter would drop `undefined` from the body's type and hide a missing body.

/** 200, with a body or none. */
function ok(): HttpResult<200, undefined, 'value'>
function ok<Body>(body: Body): HttpResult<200, Body, 'value'>
function ok(body?: unknown): HttpResult {
  return new HttpResult('value', 200, checkedBody(body))
}

/** 201, with the new resource's address. */
function created(location: string | URL): HttpResult<201, undefined, 'value'>
function created<Body>(location: string | URL, body: Body): HttpResult<201, Body, 'value'>
function created(location: string | URL, body?: unknown): HttpResult {
  return new HttpResult('value', 201, checkedBody(body), locationHeader(location))
}

/** 202, with the address where the work can be followed. */
function accepted(location?: string | URL): HttpResult<202, undefined, 'value'>
function accepted<Body>(location: string | URL | undefined, body: Body): HttpResult<202, Body, 'value'>
function accepted(location?: string | URL, body?: unknown): HttpResult {
  return new HttpResult(
    'value',
    202,
    checkedBody(body),
    location == null ? undefined : locationHeader(location),
  )
}

/** 204. */
function noContent(): HttpResult<204, undefined, 'value'> {
  return new HttpResult('value', 204, undefined)
}

/** A redirect, 302 by default. */
function redirect<Status extends RedirectStatus = 302>(
  location: string | URL,
  status?: Status,
): HttpResult<NoInfer<Status>, undefined, 'value'> {
  return new HttpResult('value', status ?? (302 as Status), undefined, locationHeader(location))
}

/** 304, for a client that has this version already. Give it the `etag` header that the 200 would have. */
function notModified(): HttpResult<304, undefined, 'value'> {
  return new HttpResult('value', 304, undefined)
}

/** JSON at any status, even where the body is a string. */
function json<Body, Status extends number = 200>(
  body: Body,
  status?: Status,
): HttpResult<NoInfer<Status>, Body, 'json'> {
  return new HttpResult('json', status ?? (200 as Status), checkedBody(body))
}

/** Text, `text/plain` by default. */
function text(body: string, type = 'text/plain'): HttpResult<200, string, 'text'> {
  return new HttpResult('text', 200, body, { 'content-type': headerText(withCharset(type)) })
}

/** A 400 problem. */
function badRequest(detail?: string): ProblemResult<400> {
  return problemResult(400, detail)
}

/** A 401 problem. */
function unauthorized(detail?: string): ProblemResult<401> {
  return problemResult(401, detail)
}

/** A 403 problem. */
function forbidden(detail?: string): ProblemResult<403> {
  return problemResult(403, detail)
}

/** A 404 problem. */
function notFound(detail?: string): ProblemResult<404> {
  return problemResult(404, detail)
}

/** A 409 problem. */
function conflict(detail?: string): ProblemResult<409> {
  return problemResult(409, detail)
}

/** Any problem, 500 by default. Further fields are sent as they are. */
function problem<Status extends number = 500>(fields: {
  readonly status?: Status
  readonly title?: string
  readonly detail?: string
  readonly type?: string
  readonly [extension: string]: unknown
}): ProblemResult<NoInfer<Status>> {
  const status = fields.status ?? (500 as Status)
  const given = Object.entries(fields).filter(([, value]) => value !== undefined)
  return new HttpResult('problem', status, { ...createProblem(status), ...Object.fromEntries(given) })
}

/**
 * A 400 problem that lists the failing fields.
 *
 * @example Results.validationProblem({ email: 'This address is taken.' })
 */
function validationProblem(errors: ValidationFailures): ValidationResult {
  return new HttpResult('problem', 400, createValidationProblem(listFailures(errors)))
}

/**
 * A download. A `File` brings its own name and type. Anything but a stream answers `Range`, and with `etag`
 * or `lastModified` a client that has the file already gets 304.
 *
 * @example Results.file(await openAsBlob(path), { type: 'video/mp4', inline: true, lastModified: stats.mtime })
 * @example Results.file({ size: stats.size, read: (range) => createReadStream(path, range) })
 */
function file(
  given: FileContent | RangedSource,
  options: FileOptions = {},
): HttpResult<200, FileContent, 'content'> {
  const content = isRangedSource(given) ? new RangedContent(given) : given
  return new HttpResult('content', 200, keepingErrors(content), fileHeaders(content, options))
}

/** Sends a stream as fast as the client reads it. If it fails midway, the connection is broken. */
function stream(
  source: StreamSource,
  type = 'application/octet-stream',
): HttpResult<200, StreamSource, 'content'> {
  return new HttpResult('content', 200, keepingErrors(source), { 'content-type': headerText(type) })
}

/** Server-sent events. The iterator is closed when the client leaves or the app closes. */
function events<Data>(
  source: AsyncIterable<ServerSentEvent<Data>>,
): HttpResult<200, AsyncIterable<ServerSentEvent<Data>>, 'events'>
// Where the events differ in their data, the first overload would require each to have the first event's type.
function events<Event extends ServerSentEvent>(
  source: AsyncIterable<Event>,
): HttpResult<200, AsyncIterable<ServerSentEvent<Event['data']>>, 'events'>
function events(source: AsyncIterable<ServerSentEvent>): HttpResult {
  return new HttpResult('events', 200, keepingErrors(source))
}

/**
 * JSON Lines: one line for each item, read as fast as the client reads. The iterator is closed when the client leaves.
 *
 * @example Results.lines(orders.all())
 */
function lines<Item>(
  source: AsyncIterable<Item> | Iterable<Item>,
): HttpResult<200, AsyncIterable<Item>, 'lines'> {
  return new HttpResult('lines', 200, asAsyncIterable(checkedBody(source)))
}

/** One page of a list, with `totalPages`, `hasPreviousPage` and `hasNextPage` added. */
function paged<Item>(page: PageInput<Item>): HttpResult<200, Page<Item>, 'value'> {
  return ok(completePage(page))
}

/**
 * Answers a success with `onSuccess` (by default 200, or 204 with no value), and a failure from the error table.
 *
 * @example Results.from(await orders.place(order), (placed) => Results.created(`/orders/${placed.id}`, placed))
 */
function from<Given extends Outcome>(outcome: Given): SuccessOf<ValueOf<Given>> | FailureOf<Given>
function from<Given extends Outcome, Success>(
  outcome: Given,
  onSuccess: (value: ValueOf<Given>) => Success,
): Success | FailureOf<Given>
function from(outcome: Outcome, onSuccess?: (value: never) => unknown): unknown {
  const given = outcome as { ok?: unknown; isOk?: () => boolean; value?: never; error?: unknown } | undefined
  const succeeded = typeof given?.isOk === 'function' ? given.isOk() : given?.ok
  if (!given || typeof succeeded !== 'boolean') {
    throw new TypeError(
      'Results.from takes { ok, value | error } or a neverthrow result. Is an await missing?',
    )
  }
  if (!succeeded) return new FailedResult(given.error)
  if (onSuccess) return onSuccess(given.value as never)
  return given.value === undefined ? noContent() : ok(given.value)
}

/**
 * The answers that a handler can return.
 *
 * @example return user ? Results.ok(user) : Results.notFound()
 */
export const Results = Object.freeze({
  ok,
  created,
  accepted,
  noContent,
  redirect,
  notModified,
  json,
  text,
  badRequest,
  unauthorized,
  forbidden,
  notFound,
  conflict,
  problem,
  validationProblem,
  file,
  stream,
  events,
  lines,
  paged,
  from,
})

/**
 * The type of each result, for writing a handler's return type.
 *
 * @example handle(id: number): Promise<PublicUser | Results.NotFound>
 */
export declare namespace Results {
  /** What `Results.ok` gives. */
  export type Ok<Body = undefined> = HttpResult<200, Body, 'value'>
  /** What `Results.created` gives. */
  export type Created<Body = undefined> = HttpResult<201, Body, 'value'>
  /** What `Results.accepted` gives. */
  export type Accepted<Body = undefined> = HttpResult<202, Body, 'value'>
  /** What `Results.noContent` gives. */
  export type NoContent = HttpResult<204, undefined, 'value'>
  /** What `Results.redirect` gives. */
  export type Redirect<Status extends RedirectStatus = 302> = HttpResult<Status, undefined, 'value'>
  /** What `Results.notModified` gives. */
  export type NotModified = HttpResult<304, undefined, 'value'>
  /** What `Results.json` gives. */
  export type Json<Body = unknown, Status extends number = 200> = HttpResult<Status, Body, 'json'>
  /** What `Results.text` gives. */
  export type Text = HttpResult<200, string, 'text'>
  /** What `Results.badRequest` gives. */
  export type BadRequest = ProblemResult<400>
  /** What `Results.unauthorized` gives. */
  export type Unauthorized = ProblemResult<401>
  /** What `Results.forbidden` gives. */
  export type Forbidden = ProblemResult<403>
  /** What `Results.notFound` gives. */
  export type NotFound = ProblemResult<404>
  /** What `Results.conflict` gives. */
  export type Conflict = ProblemResult<409>
  /** What `Results.problem` gives. */
  export type Problem<Status extends number = 500> = ProblemResult<Status>
  /** What `Results.validationProblem` gives. */
  export type ValidationProblem = ValidationResult
  /** What `Results.file` gives. */
  export type File = HttpResult<200, FileContent, 'content'>
  /** What `Results.stream` gives. */
  export type Stream = HttpResult<200, StreamSource, 'content'>
  /** What `Results.events` gives. */
  export type Events<Data = unknown> = HttpResult<200, AsyncIterable<ServerSentEvent<Data>>, 'events'>
  /** What `Results.lines` gives. */
  export type Lines<Item = unknown> = HttpResult<200, AsyncIterable<Item>, 'lines'>
  /** What `Results.paged` gives. */
  export type Paged<Item> = HttpResult<200, Page<Item>, 'value'>
  /** What `Results.from` gives. */
  export type From<Given extends Outcome> = SuccessOf<ValueOf<Given>> | FailureOf<Given>
}
