import { matcherOf, type FlatEntry } from './log-filter.js'
import { parseLine, type LineFormat } from './log-line.js'
import type { LogEntry, LogQuery, LogStats, LogStore } from './log-store.js'

/** The bounds of a `MemoryLogStore`, and the keys of the logger that writes to it. */
export interface MemoryLogStoreOptions {
  /** 10,000 by default. */
  readonly maxEntries?: number
  /** Bytes of text in all entries together; 16 MiB by default, and at least 1024. */
  readonly maxBytes?: number
  /** Pino's `messageKey`; `msg` by default. */
  readonly messageKey?: string
  /** Fastify's `requestIdLogLabel`; `reqId` by default. */
  readonly requestIdKey?: string
}

const longestLine = 64 * 1024

/**
 * Keeps the newest log lines of this process. It is a stream for pino.
 *
 * @example
 * const store = new MemoryLogStore()
 * const app = Fastify({ logger: { stream: store } })
 */
export class MemoryLogStore implements LogStore {
  /** Tells `pino(store)` that this is its stream, and not its options. */
  readonly writable = true
  readonly #maxEntries: number
  readonly #maxBytes: number
  readonly #format: LineFormat
  readonly #entries = new Map<number, FlatEntry>()
  readonly #listeners = new Set<() => void>()
  #firstId = 1
  #lastId = 0
  #bytes = 0

  constructor(options: MemoryLogStoreOptions = {}) {
    const {
      maxEntries = 10_000,
      maxBytes = 16 * 1024 * 1024,
      messageKey = 'msg',
      requestIdKey = 'reqId',
    } = options
    this.#maxEntries = bound('maxEntries', maxEntries, 1)
    this.#maxBytes = bound('maxBytes', maxBytes, 1024)
    this.#format = { messageKey, requestIdKey, maxLineBytes: Math.min(longestLine, maxBytes / 2) }
  }

  /** Adds one or more whole lines, and drops the oldest entries to make room. */
  write(lines: string | Uint8Array): void {
    const text = typeof lines === 'string' ? lines : Buffer.from(lines).toString()
    for (const line of text.split(/\r?\n/)) {
      if (line.trim() === '') continue
      const entry = parseLine(line, ++this.#lastId, this.#format)
      this.#entries.set(entry.id, entry)
      this.#bytes += sizeOf(entry)
      while (this.#lastId - this.#firstId >= this.#maxEntries || this.#bytes > this.#maxBytes) {
        this.#remove(this.#firstId++)
      }
    }
    for (const listener of this.#listeners) listener()
  }

  find({ limit, before = Infinity, after, ...filter }: LogQuery): LogEntry[] {
    const matches = matcherOf(filter)
    const lowest = Math.max(this.#firstId, (after ?? 0) + 1)
    const highest = Math.min(this.#lastId, before - 1)
    const found: LogEntry[] = []
    for (let step = 0; step <= highest - lowest && found.length < limit; step++) {
      const entry = this.#entries.get(after === undefined ? highest - step : lowest + step)
      if (entry && matches(entry)) found.push(expand(entry))
    }
    return found
  }

  stats(): LogStats {
    const levels = { trace: 0, debug: 0, info: 0, warn: 0, error: 0, fatal: 0 }
    let oldest: Date | undefined
    let newest: Date | undefined
    for (const { level, time } of this.#entries.values()) {
      levels[level]++
      if (!oldest || time < oldest) oldest = time
      if (!newest || time > newest) newest = time
    }
    return { count: this.#entries.size, levels, oldest, newest, lastId: this.#lastId }
  }

  deleteOlderThan(time: Date): number {
    const count = this.#entries.size
    for (const entry of this.#entries.values()) if (entry.time < time) this.#remove(entry.id)
    return count - this.#entries.size
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  #remove(id: number): void {
    const entry = this.#entries.get(id)
    if (entry) this.#bytes -= sizeOf(entry)
    this.#entries.delete(id)
  }
}

function expand({ json, ...entry }: FlatEntry): LogEntry {
  return { ...entry, data: JSON.parse(json) as LogEntry['data'] }
}

function sizeOf({ message, json, requestId = '' }: FlatEntry): number {
  return Buffer.byteLength(message) + Buffer.byteLength(json) + Buffer.byteLength(requestId)
}

function bound(name: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value
  throw new RangeError(`MemoryLogStore's ${name} must be a whole number of at least ${least}, not ${value}.`)
}
