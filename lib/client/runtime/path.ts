import type { Fields, Operation } from './types.js'
import { encoded, joined } from './values.js'

const ROUTE_VALUE = /\{([^{}]*)\}/

/** Fills in the route values. It refuses those that would reach another route, or arrive changed. */
export function pathOf(
  { path: template, declaredPaths = [], preferredPaths = [], catchAll, oneItem = [] }: Operation,
  values: Fields = {},
): string {
  const given = new Map(Object.entries(values))
  const hasAllValues = (path: string): boolean =>
    path.split(ROUTE_VALUE).every((part, index) => index % 2 === 0 || given.get(part) !== undefined)
  const givenNames = (declaredPaths.find(hasAllValues) ?? template).split(ROUTE_VALUE)
  const sent: string[] = []
  const parts = template.split(ROUTE_VALUE).map((part, index) => {
    if (index % 2 === 0) return encodeURI(part).replace(/[?#]/g, encodeURIComponent)
    const value = given.get(givenNames[index]!)
    if (oneItem.includes(part) && Array.isArray(value) && value.length > 1)
      throw new TypeError(`The route value "${part}" of ${template} can hold only one item.`)
    const text = joined(part, value ?? '')
    const mayBeEmpty = part === catchAll && value === ''
    if (text === '' && !mayBeEmpty)
      throw new TypeError(`The route value "${part}" of ${template} is missing or empty.`)
    sent.push(text)
    return encoded(part, text)
  })
  const path = parts.join('')
  const refuse = (reason: string): never => {
    throw new TypeError(`${template} cannot be called as ${path}: ${reason}.`)
  }
  if (/\/\.\.?(?:\/|$)/.test(path)) refuse('a URL drops the segments "." and ".."')
  if (valuesIn(path, template)?.some((value, index) => value !== sent[index])) {
    refuse('a route value holds the text that separates it from the one before')
  }
  const preferred = preferredPaths.find((other) => valuesIn(path, other))
  return preferred ? refuse(`that would call ${preferred}`) : path
}

/** The route values that the server would find in a path, if it fits the template. */
function valuesIn(path: string, template: string): string[] | undefined {
  const segments = path.split('/').map(decodeURIComponent)
  const matches = template.split('/').map((segment, index) => {
    const parts = segment.split(ROUTE_VALUE)
    const pattern = parts.map((part, at) => (at % 2 === 0 ? part.replace(/\W/g, '\\$&') : '([^]+)'))
    return new RegExp(`^${pattern.join('')}$`).exec(segments[index] ?? '')
  })
  const fits = matches.length === segments.length && !matches.includes(null)
  return fits ? matches.flatMap((match) => match!.slice(1)) : undefined
}
