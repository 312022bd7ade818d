import type { HttpMethod } from '../../model/annotations.js'
import type { CompiledParameter } from '../../model/compiled.js'
import type { ValueBinding } from '../../model/definition.js'
import { routeParameter, type RouteTemplate } from '../../model/route-template.js'

/** Where an undecorated parameter comes from; `undefined` if its type was not read. */
export function conventionalSource(
  { name, kind }: Pick<CompiledParameter, 'name' | 'kind'>,
  method: HttpMethod,
  route: RouteTemplate,
): ValueBinding['from'] | undefined {
  if (kind === 'declared') return undefined
  if (kind !== 'service' && kind !== 'value' && kind !== 'data') return kind
  if (routeParameter(route, name)) return 'route'
  if (kind === 'value') return 'query'
  if (kind === 'service') return 'services'
  return takesBodyByConvention(method) ? 'body' : 'query'
}

/** Whether undecorated data comes from the body under a verb, and not from the query. */
export function takesBodyByConvention(method: HttpMethod): boolean {
  return method === 'POST' || method === 'PUT' || method === 'PATCH'
}

/** The same for a parameter of `bind`. A value is always the path's, so a binder cannot check one record while the path names another. */
export function conventionalSourceInBinder({
  kind,
}: Pick<CompiledParameter, 'kind'>): ValueBinding['from'] | undefined {
  if (kind === 'declared') return undefined
  if (kind === 'value') return 'route'
  if (kind === 'data') return 'body'
  return kind === 'service' ? 'services' : kind
}
