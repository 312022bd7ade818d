import type { ClassDeclaration, Node } from 'typescript/ast'
import type { Diagnostic } from '../../diagnostics/diagnostic.js'
import type { HttpMethod } from '../../model/annotations.js'
import { readsBody, sourceOfDecorator, type BindingSource } from '../../model/binding-sources.js'
import { labelOf, type Declaration } from '../../model/declaration.js'
import { routeParameter, type RouteTemplate } from '../../model/route-template.js'
import { checkBodies } from '../../startup/check/check-bodies.js'
import { findDuplicateRoutes, type Routed } from '../../startup/check/check-routes.js'
import { conventionalSource } from '../../startup/describe/convention.js'
import { findDuplicateNames, type Named } from '../../startup/describe/names.js'
import { routeOf } from '../../startup/describe/placement.js'
import { fitsRouteValue, routeValueOf } from '../../startup/describe/route-values.js'
import { mayBeReplaced, opened, reachOf, type BinderValue, type Reach } from './binder-routes.js'
import { Findings, type Compilation } from './compilation.js'
import { constantFields, constantText } from './constants.js'
import { methodOf } from './decorators.js'
import type { ClassFacts, HandlerFacts, ParameterFacts } from './facts.js'
import { groupSettingsOf } from './group-settings.js'
import { optionValues } from './plugin-options.js'

// An object of values, the request itself, or a parameter that could not be read may take any value of the path.
const TAKE_ANY_VALUE: readonly (BindingSource | undefined)[] = ['context', 'request', 'parameters', undefined]

interface Endpoint extends Routed, Named {
  /** Its verb decorator. */
  readonly node: Node
  readonly declaration: Declaration
  readonly isConditional: boolean
  readonly filterClasses: readonly ClassDeclaration[]
}

/** Applies start-up's own rules for routes wherever the source shows the whole path. The rest is left to start-up. */
export function checkRoutes(
  compilation: Compilation,
  classes: readonly ClassFacts[],
  served: readonly ClassFacts[],
): Diagnostic[] {
  const findings = new Findings(compilation.source)
  const byDeclaration = new Map(classes.map((facts) => [facts.declaration, facts]))
  const endpoints: Endpoint[] = []
  for (const owner of served) {
    for (const handler of owner.handlers) {
      const endpoint = endpointOf(compilation, owner, handler, findings)
      if (!endpoint) continue
      const values = opened(handler.parameters, byDeclaration)
      const filters = endpoint.filterClasses.flatMap(
        (filter) => byDeclaration.get(filter)?.constructorParameters ?? [],
      )
      const reach = reachOf(
        compilation,
        [...filters, ...owner.constructorParameters, ...values],
        byDeclaration,
      )
      checkValues(compilation, endpoint, values, reach, findings)
      if (!endpoint.isConditional) endpoints.push(endpoint)
    }
  }
  for (const [{ node }, found] of [...findDuplicateRoutes(endpoints), ...findDuplicateNames(endpoints)])
    findings.add(node, found)
  return findings.diagnostics
}

/** A handler as start-up's rules see it, or `undefined` if its path is known only at run time. */
function endpointOf(
  compilation: Compilation,
  owner: ClassFacts,
  handler: HandlerFacts,
  findings: Findings,
): Endpoint | undefined {
  const { source } = compilation
  const { args, node } = handler.verb
  const { prefixes, isConditional, filterClasses } = groupSettingsOf(compilation, owner, handler)
  const path = args && (args[0] ? constantText(source, args[0]) : '')
  if (!prefixes || path === undefined) return undefined
  const declaration = { className: owner.name, member: handler.key }
  const route = routeOf([...prefixes, path], findings.at(node, declaration))
  const nameField = args?.[1] && constantFields(source, args[1])?.get('name')
  const name = nameField && constantText(source, nameField)
  const label = labelOf(declaration)
  return (
    route && {
      type: owner,
      member: handler.key,
      label,
      name: name ?? label,
      hasExplicitName: name !== undefined,
      method: methodOf(handler.verb)!,
      route,
      node,
      declaration,
      isConditional,
      filterClasses,
    }
  )
}

function checkValues(
  compilation: Compilation,
  { label, declaration, method, route, node }: Endpoint,
  values: readonly ParameterFacts[],
  reach: Reach,
  findings: Findings,
): void {
  const sourced = values.map((value) => ({ ...value, from: sourceOf(value, method, route) }))
  for (const found of checkBodies(label, method, sourced)) {
    findings.add(sourced.findLast((value) => readsBody(value.from))!.node, found)
  }

  for (const value of sourced.filter(({ from }) => from === 'route')) {
    const name = routeNameOf(compilation, value)
    const subject = findings.at(value.node, declaration, `${label}, ${value.label}`)
    const isElsewhere =
      name === undefined || (!routeParameter(route, name) && mayBeInGroup(compilation, name))
    if (!isElsewhere) routeValueOf(subject, route, name)
    fitsRouteValue(subject, value.kind)
  }
  for (const value of reach.values.filter((each) => each.from === 'route')) {
    const name = routeNameOf(compilation, value)
    if (name === undefined || routeParameter(route, name)) continue
    if (mayBeInGroup(compilation, name) || mayBeReplaced(compilation, value.binder!)) continue
    routeValueOf(
      findings.at(node, declaration, `${label}, ${value.binder!.name}.bind, ${value.label}`),
      route,
      name,
    )
  }

  for (const { name } of route.parameters) {
    const mayTake = (value: ParameterFacts & Pick<BinderValue, 'from'>): boolean =>
      value.from === 'route'
        ? (routeNameOf(compilation, value) ?? name) === name
        : TAKE_ANY_VALUE.includes(value.from)
    if ([...sourced, ...reach.values].some(mayTake) || reach.possibleValues().some(mayTake)) continue
    const fix = `Add a parameter called ${name}, or correct its name. If the value is not needed, take it as @FromRoute('${name}') _${name}.`
    findings
      .at(node, declaration)
      .report('unboundRouteValue', `nothing binds {${name}} in ${route.text}.`, fix)
  }
}

/** Whether the prefix of the plugin's `group` option has this value, or is computed. Start-up then decides. */
function mayBeInGroup({ source }: Compilation, name: string): boolean {
  const groups = new Set(
    optionValues(source, 'group').filter((value) => !source.types.of(value).isStringLiteralType()),
  )
  for (const group of groups) {
    const fields = constantFields(source, group)
    const prefix = fields && (fields.has('prefix') ? constantText(source, fields.get('prefix')!) : '')
    if (prefix === undefined) return true
    const route = routeOf([prefix], new Findings(source).at(group, { className: 'group' }))
    if (route && routeParameter(route, name)) return true
    if (fields?.has('parent')) groups.add(fields.get('parent')!)
  }
  return false
}

function sourceOf(
  value: ParameterFacts,
  method: HttpMethod,
  route: RouteTemplate,
): BindingSource | undefined {
  const { decorator } = value
  return decorator ? sourceOfDecorator(decorator.name) : conventionalSource(value, method, route)
}

function routeNameOf({ source }: Compilation, { decorator, kind, name }: ParameterFacts): string | undefined {
  if (decorator && !decorator.args) return undefined
  const [first] = decorator?.args ?? []
  if (first) return constantText(source, first)
  return kind === 'value' || kind === 'service' ? name : undefined
}
