/**
 * Where a handler's argument can come from. Decorators, the compiler, binding and the document all read this table.
 *
 * The `kind` says what a binding of that source holds: `text` and `body` are client input with a schema, `bytes`
 * is the body as it came, `request` is something that every request has, and `object` is an `@AsParameters` instance.
 * `binder` is the value that a binder gives, and `use` is the function through which one that wraps hands it on.
 */
export const bindingSources = {
  route: { kind: 'text', decorator: 'FromRoute' },
  query: { kind: 'text', decorator: 'FromQuery' },
  header: { kind: 'text', decorator: 'FromHeader' },
  cookie: { kind: 'text', decorator: 'FromCookie' },
  body: { kind: 'body', decorator: 'FromBody' },
  form: { kind: 'body', decorator: 'FromForm' },
  rawBody: { kind: 'bytes', decorator: 'RawBody' },
  services: { kind: 'service', decorator: 'FromServices' },
  binder: { kind: 'binder', decorator: 'From' },
  use: { kind: 'use', decorator: 'Use' },
  user: { kind: 'request', decorator: 'CurrentUser' },
  context: { kind: 'request', decorator: 'Context' },
  signal: { kind: 'request', decorator: 'Signal' },
  request: { kind: 'request', decorator: undefined },
  reply: { kind: 'request', decorator: undefined },
  parameters: { kind: 'object', decorator: 'AsParameters' },
} as const

type Table = typeof bindingSources

/** What the bindings of a source hold. */
export type SourceKind = Table[keyof Table]['kind']

/** The name of a source, or only of those of one kind. */
export type BindingSource<Kind extends SourceKind = SourceKind> = {
  [Name in keyof Table]: Table[Name]['kind'] extends Kind ? Name : never
}[keyof Table]

/** The name of a decorator that binds a parameter or a property. */
export type BindingDecoratorName = NonNullable<Table[BindingSource]['decorator']>

const sourcesByDecorator = new Map<string | undefined, BindingSource>(
  Object.entries(bindingSources).map(([name, { decorator }]) => [decorator, name as BindingSource]),
)

/** The source that a decorator binds from, or `undefined` if it is not a binding decorator. */
export function sourceOfDecorator(name: string): BindingSource | undefined {
  return sourcesByDecorator.get(name)
}

/** Whether a source is of some kind. */
export function isSourceKind<Kind extends SourceKind>(
  source: BindingSource | undefined,
  kind: Kind,
): source is BindingSource<Kind> {
  return source !== undefined && bindingSources[source].kind === kind
}

const READS_BODY: Readonly<Record<SourceKind, boolean>> = {
  text: false,
  body: true,
  bytes: true,
  service: false,
  binder: false,
  use: false,
  request: false,
  object: false,
}

/** Whether a source needs the request's body. */
export function readsBody(source: BindingSource | undefined): boolean {
  return source !== undefined && READS_BODY[bindingSources[source].kind]
}
