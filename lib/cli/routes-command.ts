import { acceptedSchemes, choicesOf, requiredScopes } from '../model/authorization.js'
import type { AuthorizationRule } from '../model/definition.js'
import type { RouteInfo } from '../model/route-table.js'
import { readArguments, type Command } from './command.js'
import { inspect } from './inspect/inspect.js'

/** `fastify-endpoints routes`. */
export const routesCommand: Command = {
  usage: `fastify-endpoints routes <file> [options]

Lists each route's verb, path, name, authorization and parameters. The file,
.ts or .js, default-exports the plugin's options. No service is built.

  --json               print JSON instead of a table
  --document <name>    list only the routes of that one of the "documents"`,

  async run(args) {
    const { path, flags } = readArguments(args, { json: { type: 'boolean' }, document: { type: 'string' } })
    const routes = (await inspect('routes', path, flags.document)).toSorted(byPath)
    console.log(flags.json ? JSON.stringify(routes, undefined, 2) : tableOf(routes))
    return 0
  },
}

function byPath(a: RouteInfo, b: RouteInfo): number {
  return a.path === b.path ? 0 : a.path < b.path ? -1 : 1
}

function tableOf(routes: readonly RouteInfo[]): string {
  const heading = ['VERB', 'PATH', 'NAME', 'AUTHORIZATION', 'PARAMETERS']
  const rows = [heading, ...routes.map(rowOf)]
  const widths = heading.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)))
  const lineOf = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ')
  return rows.map((row) => lineOf(row).trimEnd()).join('\n')
}

function rowOf({ method, path, name, hidden, authorization, parameters }: RouteInfo): string[] {
  return [
    method,
    path,
    hidden ? `${name} (hidden)` : name,
    authorizationOf(authorization),
    parameters.map(({ from, name }) => (name === undefined ? from : `${from}:${name}`)).join(', '),
  ]
}

function authorizationOf(rules: readonly AuthorizationRule[]): string {
  if (rules.length === 0) return 'anyone'
  const possible = choicesOf(rules).filter((chosen) => acceptedSchemes(chosen)?.length !== 0)
  return [...new Set(possible.map(choiceText))].join(' or ')
}

function choiceText(rules: readonly AuthorizationRule[]): string {
  const demands = rules.flatMap(({ roles, policy }) => [
    ...(roles ? [`role:${roles.join('|')}`] : []),
    ...(policy === undefined ? [] : [`policy:${policy}`]),
  ])
  const scopes = requiredScopes(rules).map((scope) => `scope:${scope}`)
  const schemes = acceptedSchemes(rules)
  return (
    [...(schemes ? [`scheme:${schemes.join('|')}`] : []), ...scopes, ...new Set(demands)].join(' + ') ||
    'signed in'
  )
}
