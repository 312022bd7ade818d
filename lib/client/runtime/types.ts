/** What `createClient` takes. */
export interface ApiOptions {
  /** The server's URL, such as `https://api.example.com`. Without it, a page calls its own origin. */
  baseUrl?: string | URL | undefined
  /** Headers for every request. A function is asked before each one. */
  headers?: SharedHeaders | (() => SharedHeaders | Promise<SharedHeaders>) | undefined
  /** Sends the requests, in place of the global `fetch`. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined
}

/** An answer that a call does not give back: one that the API does not list, or any failure under `orThrow`. */
export class ApiError extends Error {
  override readonly name = 'ApiError'
  readonly status: number
  readonly body: unknown
  readonly headers: Headers

  constructor(message: string, answer: { status: number; body: unknown; headers: Headers }) {
    super(message)
    this.status = answer.status
    this.body = answer.body
    this.headers = answer.headers
  }
}

export type Scalar = string | number | boolean | bigint | Date

export type HeaderValue = Scalar | readonly Scalar[] | null | undefined

export type HeaderValues = { [name: string]: HeaderValue }

export type SharedHeaders = HeaderValues | Headers

/** What every call takes. */
export interface CallOptions {
  headers?: HeaderValues | undefined
  signal?: AbortSignal | undefined
}

/** One of the answers that a call can give. */
export interface Answer<Status extends number, Body> {
  ok: `${Status}` extends `2${string}` ? true : false
  status: Status
  body: Body
  headers: Headers
}

/** A request under way. It gives any answer that the API lists, so look at `status` or `ok` before `body`. */
export interface Call<Answers> extends Promise<Answers> {
  /** Gives the body of a 2xx answer, and rejects with an `ApiError` for any other. */
  orThrow(): Promise<Answers extends { ok: true; body: infer Body } ? Body : never>
}

export interface ServerSentEvent<Data> {
  data: Data
  event?: string
  id?: string
  retry?: number
}

export type Fields = { [name: string]: unknown }

export interface CallInput extends CallOptions {
  path?: Fields
  query?: Fields
  cookies?: Fields
  body?: unknown
}

/** How a value is written, where repeated names and brackets will not do. A `not-empty` list has a default. */
export type Encodings = { [name: string]: 'json' | 'spread' | 'not-empty' | ',' | ' ' | '|' }

/** How a body is read. With `any`, its content type decides. */
export type BodyFormat = 'none' | 'json' | 'text' | 'blob' | 'lines' | EventFormat | 'any'

/** The data of an event is JSON, text, or in `mixed-events` either, though never a number or a boolean. */
export type EventFormat = 'events' | 'text-events' | 'mixed-events'

/** How one operation is called. */
export interface Operation {
  verb: string
  path: string
  /** The same path with other names for its values, which a call may use instead. */
  declaredPaths?: readonly string[]
  /** The route values whose lists can have only one item. */
  oneItem?: readonly string[]
  /** Paths that the server prefers to this one, so that no route value may spell them. */
  preferredPaths?: readonly string[]
  /** The route value that takes the rest of the path, and may be empty. */
  catchAll?: string
  /** The path does not lie under the base path of the server's URL. */
  fromOrigin?: true
  query?: Encodings
  /** The content types that the body may have. */
  body?: readonly string[]
  fields?: Encodings
  /** By status, by range such as `4XX`, or as `default`. */
  answers: { [status: string]: BodyFormat | readonly BodyFormat[] }
}
