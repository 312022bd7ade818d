/** A named value in a path. */
export interface RouteParameter {
  readonly name: string
  readonly constraints: readonly Constraint[]
  /** The type that the constraints give it, if any. */
  readonly type: ConstraintType | undefined
  readonly optional: boolean
  /** `{*rest}`: takes the rest of the path, slashes included. */
  readonly catchAll: boolean
}

/** What stands between two slashes: text and parameters, as in `{name}.{ext}`. */
export type Segment = readonly (string | RouteParameter)[]

/** A parsed path. */
export interface RouteTemplate {
  /** The path as written, with slashes normalised. */
  readonly text: string
  readonly segments: readonly Segment[]
  readonly parameters: readonly RouteParameter[]
}

/** The template's parameter called `name`. */
export function routeParameter(route: RouteTemplate, name: string): RouteParameter | undefined {
  return route.parameters.find((parameter) => parameter.name === name)
}

/** The paths that a template stands for: the whole one, then one less for each optional parameter. */
export function variantsOf({ segments }: RouteTemplate): (readonly Segment[])[] {
  const variants = [segments]
  for (let end = segments.length - 1; isOptional(segments[end]); end--) variants.push(segments.slice(0, end))
  return variants
}

/** Whether a segment is an optional parameter. */
export function isOptional(segment: Segment | undefined): boolean {
  return typeof segment?.[0] === 'object' && segment[0].optional
}

/** Writes a path, with each parameter as `write` spells it. */
export function writePath(
  segments: readonly Segment[],
  write: (parameter: RouteParameter) => string,
): string {
  let path = ''
  for (const segment of segments) {
    path += '/'
    for (const part of segment) path += typeof part === 'string' ? part : write(part)
  }
  return path || '/'
}

/** The path without names. Two paths with one signature match the same requests. */
export function signatureOf(segments: readonly Segment[]): string {
  return writePath(segments, ({ constraints, catchAll }) => {
    const rules = constraints.map(({ text }) => (text === 'guid' ? 'uuid' : text)).sort()
    return `{${catchAll ? '*' : ''}${rules.join(':')}}`
  })
}

/** The parameters in a path, from left to right. */
export function parametersOf(segments: readonly Segment[]): RouteParameter[] {
  const parameters: RouteParameter[] = []
  for (const segment of segments) {
    for (const part of segment) if (typeof part !== 'string') parameters.push(part)
  }
  return parameters
}

/** Where Fastify puts a parameter in `request.params`. */
export function paramsKey({ name, catchAll }: RouteParameter): string {
  return catchAll ? '*' : name
}

/** The type that a constraint gives its parameter. */
export type ConstraintType = 'string' | 'number' | 'bigint' | 'boolean' | 'date'

/** A rule on one route value, such as `int` or `range(1,5)`. */
export interface Constraint {
  /** As written, less the spaces around numbers, so that equal rules have equal text. */
  readonly text: string
  readonly type: ConstraintType
  readonly accepts: (value: string) => boolean
  /** The same rule in JSON Schema's words, for the document. */
  readonly jsonSchema: Readonly<Record<string, unknown>>
}
