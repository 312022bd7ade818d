import { StringDecoder } from 'node:string_decoder'
import type { FlatEntry } from './log-filter.js'
import { logLevels, type LogLevel } from './log-store.js'

export interface LineFormat {
  readonly messageKey: string
  readonly requestIdKey: string
  readonly maxLineBytes: number
}

// Far below the depth at which JSON.stringify overflows the stack.
const deepest = 64
const longestRequestId = 256
const lastTime = Date.UTC(9999, 11, 31)

/** Reads a line of pino's JSON. Any other line becomes the message of an `info` entry. */
export function parseLine(line: string, id: number, format: LineFormat): FlatEntry {
  const { messageKey, requestIdKey, maxLineBytes } = format
  const fields = fieldsOf(line) ?? { [messageKey]: line }
  const { level, time, [messageKey]: text, [requestIdKey]: requestId, ...data } = fields
  const message = cut(textOf(text) ?? '', maxLineBytes / 2)
  const json = JSON.stringify(data)
  const room = maxLineBytes - Buffer.byteLength(message)
  return {
    id,
    time: timeOf(time),
    level: levelOf(level),
    message,
    requestId: requestId == null ? undefined : cut(textOf(requestId)!, longestRequestId),
    // Escaping can double the kept part.
    json: Buffer.byteLength(json) <= room ? json : JSON.stringify({ truncated: cut(json, room / 2 - 16) }),
  }
}

function fieldsOf(line: string): Record<string, unknown> | undefined {
  if (!line.startsWith('{')) return undefined
  try {
    return withinDepth(JSON.parse(line), deepest) as Record<string, unknown>
  } catch {
    return undefined
  }
}

function withinDepth(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (depth === 0) return '…'
  const fields = value as Record<string, unknown>
  for (const key of Object.keys(fields)) fields[key] = withinDepth(fields[key], depth - 1)
  return value
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : JSON.stringify(value)
}

/** Always a copy: a slice of a string would keep the whole of it in memory. */
function cut(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text)
  if (bytes.length <= maxBytes) return bytes.toString()
  // The decoder holds back a character that was cut in two.
  return `${new StringDecoder().write(bytes.subarray(0, maxBytes - 3))}…`
}

/** Pino writes milliseconds, seconds or ISO text, as its `timestamp` option says. */
function timeOf(given: unknown): Date {
  let time = typeof given === 'string' ? Date.parse(given) : NaN
  if (typeof given === 'number') time = given < 1e11 ? given * 1000 : given
  return time >= 0 && time <= lastTime ? new Date(time) : new Date()
}

/** A custom level counts as the standard one below it. */
function levelOf(given: unknown): LogLevel {
  if (typeof given === 'number') return logLevels.findLast((_, index) => given >= 10 * (index + 1)) ?? 'trace'
  const label = typeof given === 'string' ? given.toLowerCase() : undefined
  return logLevels.find((level) => level === label) ?? 'info'
}
