import type { EndpointDecorator } from '../../decorators/endpoint-decorator.js'
import { annotate } from '../../decorators/records.js'
import type { EndpointDefinition } from '../model/definition.js'
import { argumentsOf, classLevel, lineageOf, memberLevel } from '../reflection/lineage.js'

/** What a client may assume of a tool, as when it decides whether to ask its user before a call. */
export interface ToolHints {
  /** It changes nothing. */
  readonly readOnly?: boolean
  /** It may delete or overwrite, and does not only add. */
  readonly destructive?: boolean
  /** A second call with the same arguments has no further effect. */
  readonly idempotent?: boolean
  /** It reaches beyond the app, as a web search or an email does. */
  readonly openWorld?: boolean
}

/** What a model is told of a tool, in place of what the endpoint says. */
export interface ToolOptions {
  /** Up to 64 letters, digits, `_` and `-`. By default the name of the typed client's method, such as `createTodo`. */
  readonly name?: string
  /** By default the endpoint's summary and description. */
  readonly description?: string
  /** Each replaces the hint that the verb gives. */
  readonly hints?: ToolHints
  /** Headers that are arguments of the tool, such as `if-match`. Credentials and cookies cannot be. */
  readonly headers?: readonly string[]
}

/**
 * Offers an endpoint as a tool of `mcpEndpoint`.
 *
 * @example \@Tool({ name: 'add_todo' })
 * @example \@Tool({ hints: { readOnly: true }, headers: ['if-match'] })
 */
export function Tool(...args: [options?: ToolOptions]): EndpointDecorator {
  return annotate({ kind: 'Tool', args })
}

/** The arguments of an endpoint's innermost `@Tool`, as they were written, or `undefined` if it has none. */
export function toolArgumentsOf({
  type,
  member,
  isStatic,
}: EndpointDefinition): readonly unknown[] | undefined {
  const lineage = lineageOf(type)
  const methodLevels = lineage.map((link) => memberLevel(link, { key: member, isStatic }))
  return argumentsOf([...lineage.map(classLevel), ...methodLevels], 'Tool').at(-1)
}
