// The ways a list is spelled in text: one value, a repeated key, `a[0]=` indexes, or a header's commas.
import type { $ZodType } from 'zod/v4/core'
import { isFields } from '../fields.js'
import { childrenOf, defOf, formsOf, type DefOf } from '../structure.js'
import type { Convert } from './converted.js'
import { keepsEmpty } from './empty-text.js'

const INDEX = /^(?:0|[1-9]\d{0,8})$/

/** Reads a list. Indexes only order its items, so gaps cost nothing. */
export function listFrom(list: $ZodType, splitsCommas: boolean): Convert {
  const read = itemsReader(list, splitsCommas)
  const keeps = !splitsCommas && keepsEmpty((defOf(list) as DefOf<'array'>).element)
  return (sent) => {
    const items = read(sent)
    if (items === undefined) return sent
    return keeps ? items : items.filter((item) => item !== '')
  }
}

/** Reads a tuple. Position matters here, so an empty item keeps its place and a gap is refused. */
export function tupleFrom(tuple: $ZodType, splitsCommas: boolean): Convert {
  const read = itemsReader(tuple, splitsCommas)
  const keeps = (defOf(tuple) as DefOf<'tuple'>).items.map(keepsEmpty)
  return (sent) => {
    const items = read(sent)
    if (items === undefined) return sent
    if (isFields(sent) && !(sent instanceof File) && hasGap(sent)) return sent
    return items.map((item, index) => (item === '' && keeps[index] === false ? undefined : item))
  }
}

function itemsReader(list: $ZodType, splitsCommas: boolean): (sent: unknown) => unknown[] | undefined {
  if (!holdsItself(list)) return (sent) => itemsOf(sent, splitsCommas)
  // One value would be put in a list again at every level, without end.
  return (sent) =>
    typeof sent === 'string' || sent instanceof File ? undefined : itemsOf(sent, splitsCommas)
}

function holdsItself(list: $ZodType): boolean {
  const lists = new Set([list])
  for (const outer of lists) {
    for (const item of childrenOf(outer).flatMap((child) => formsOf(child, 'input'))) {
      if (item === list) return true
      if (defOf(item).type === 'array' || defOf(item).type === 'tuple') lists.add(item)
    }
  }
  return false
}

function itemsOf(sent: unknown, splitsCommas: boolean): unknown[] | undefined {
  if (typeof sent === 'string') return splitsCommas ? splitHeader(sent) : [sent]
  if (Array.isArray(sent)) return splitsCommas ? sent.flatMap((line) => itemsOf(line, true) ?? [line]) : sent
  if (sent instanceof File) return [sent]
  // An object lists its integer keys in ascending order.
  return isFields(sent) && Object.keys(sent).every((key) => INDEX.test(key)) ? Object.values(sent) : undefined
}

function hasGap(sent: object): boolean {
  return Object.keys(sent).some((key, index) => key !== String(index))
}

// A comma inside a quoted string, as in an entity tag, separates nothing (RFC 9110, section 5.6).
function splitHeader(line: string): string[] {
  const items: string[] = []
  let start = 0
  let quoted = false
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '"') quoted = !quoted
    else if (quoted && line[at] === '\\') at++
    else if (!quoted && line[at] === ',') {
      items.push(line.slice(start, at).trim())
      start = at + 1
    }
  }
  items.push(line.slice(start).trim())
  return items
}
