import { logLevels, type LogEntry, type LogFilter } from './log-store.js'

/** An entry with its `data` as JSON text, whose size is known and which can be searched. */
export interface FlatEntry extends Omit<LogEntry, 'data'> {
  readonly json: string
}

export function flatten({ data, ...entry }: LogEntry): FlatEntry {
  return { ...entry, json: JSON.stringify(data) }
}

/** The test that a filter stands for. */
export function matcherOf({ level, from, to, requestId, text }: LogFilter): (entry: FlatEntry) => boolean {
  const levels = logLevels.slice(level ? logLevels.indexOf(level) : 0)
  const inMessage = text?.toLowerCase() ?? ''
  // Quotes and backslashes in a value are escaped in its JSON.
  const inJson = [...new Set([inMessage, JSON.stringify(inMessage).slice(1, -1)])]
  const hasText = ({ message, json }: FlatEntry): boolean =>
    message.toLowerCase().includes(inMessage) || inJson.some((part) => json.toLowerCase().includes(part))
  return (entry) =>
    levels.includes(entry.level) &&
    (!from || entry.time >= from) &&
    (!to || entry.time < to) &&
    (!requestId || entry.requestId === requestId) &&
    (!text || hasText(entry))
}
