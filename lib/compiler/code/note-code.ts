import { leavesOf, type Shape } from '../types/shape.js'
import type { NoteTag } from '../types/tags/tag.js'
import { json, type Code } from './code.js'

/** The keywords that a shape's `@example`, `@default` and their kind give its JSON Schema, if there are any. */
export function notesCode(shape: Shape): Code | undefined {
  const keywords: Record<string, unknown> = {}
  const notes = shape.tags?.filter((tag) => tag.kind === 'note') ?? []
  for (const { name, text } of notes) {
    if (name === 'deprecated') keywords.deprecated = true
    if (name === 'description') keywords.description = text
    if (name === 'explode') keywords.explode = !/^false\b/.test(text)
    if (name === 'title') keywords.title = text.split('\n')[0]
    if (name === 'default') keywords.default = valuesIn(text, shape)[0]
    if (name === 'extension') Object.assign(keywords, extensionsIn(text))
  }
  const examples = examplesIn(notes, shape)
  const stated = Object.entries({ ...keywords, examples }).filter(([, value]) => value !== undefined)
  return stated.length > 0 ? json(Object.fromEntries(stated)) : undefined
}

/** A member's own examples replace those of its alias. */
function examplesIn(notes: readonly NoteTag[], shape: Shape): unknown[] | undefined {
  const tags = notes.filter(({ name }) => name === 'example')
  const own = tags.filter(({ declaration }) => declaration === tags.at(-1)!.declaration)
  const values = own.flatMap(({ text }) => valuesIn(text, shape))
  return values.length > 0 ? values : undefined
}

/** The value that a tag gives, as a list of one or none. These tags often hold code or prose, which gives none. */
function valuesIn(text: string, shape: Shape): unknown[] {
  const bare = text.replace(/^```\w*\s*([^]*?)\s*```$|^`([^`]*)`$/, '$1$2')
  const isOneLine = bare !== '' && !text.includes('\n')
  const readings = [...parsed(bare), ...parsed(asJson(bare)), ...(isOneLine ? [bare] : [])]
  const leaves = leavesOf(shape)
  return readings.filter((value) => leaves.some((leaf) => mayHold(leaf, value))).slice(0, 1)
}

function mayHold(leaf: Shape, value: unknown): boolean {
  switch (leaf.kind) {
    case 'literal':
      return leaf.value === value
    case 'null':
      return value === null
    case 'string':
    case 'template':
      return typeof value === 'string'
    case 'date':
      return typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value)
    case 'bigint':
      return typeof value === 'string' && /^-?\d+$/.test(value)
    case 'number':
    case 'boolean':
      return typeof value === leaf.kind
    case 'array':
    case 'tuple':
      return Array.isArray(value)
    case 'object':
    case 'record':
      return typeof value === 'object' && value !== null && !Array.isArray(value)
    default:
      return ['unknown', 'nonNull', 'nonPrimitive', 'schema', 'derived'].includes(leaf.kind)
  }
}

/** Rewrites a JavaScript literal, with its single quotes, bare keys and trailing commas, as JSON. */
function asJson(text: string): string {
  return text.replace(
    /"(?:[^"\\]|\\.)*"|'((?:[^'\\]|\\.)*)'|([\w$]+)(?=\s*:)|,(?=\s*[\]}])/g,
    (found, quoted?: string, key?: string) => {
      if (found.startsWith('"')) return found
      return found === ',' ? '' : JSON.stringify(key ?? quoted!.replace(/\\(.)/g, '$1'))
    },
  )
}

function extensionsIn(text: string): object {
  return Object.fromEntries(
    Object.entries(parsed(asJson(text))[0] ?? {}).filter(([key]) => key.startsWith('x-')),
  )
}

function parsed(text: string): unknown[] {
  try {
    return [JSON.parse(text)]
  } catch {
    return []
  }
}
