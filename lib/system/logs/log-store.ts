/** Pino's levels, from the least severe. */
export const logLevels = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as const

export type LogLevel = (typeof logLevels)[number]

/** One line of the log. */
export interface LogEntry {
  /** Counts up by one from 1 and is never reused. The live stream reports a gap as missed entries. */
  readonly id: number
  readonly time: Date
  readonly level: LogLevel
  readonly message: string
  readonly requestId?: string | undefined
  /** The line's other fields. */
  readonly data: Readonly<Record<string, unknown>>
}

/** Conditions that an entry must all meet. */
export interface LogFilter {
  /** This level or a more severe one. */
  readonly level?: LogLevel | undefined
  /** At this time or later. */
  readonly from?: Date | undefined
  /** Before this time. */
  readonly to?: Date | undefined
  readonly requestId?: string | undefined
  /** Found, in any letter case, in the message or in the JSON of `data`. */
  readonly text?: string | undefined
}

/** Asks for at most `limit` entries. At most one of `before` and `after` is given. */
export interface LogQuery extends LogFilter {
  readonly limit: number
  /** Only lower ids. */
  readonly before?: number | undefined
  /** Only higher ids, and oldest first. */
  readonly after?: number | undefined
}

/** What a store holds now. */
export interface LogStats {
  readonly count: number
  readonly levels: Readonly<Record<LogLevel, number>>
  readonly oldest?: Date | undefined
  readonly newest?: Date | undefined
  /** The highest id given so far, even if its entry is gone; 0 before the first. */
  readonly lastId: number
}

/** Where `logEndpoints` reads from. How entries get in is the store's own affair. */
export interface LogStore {
  /** The matching entries, newest first unless `after` is given. */
  find(query: LogQuery): readonly LogEntry[] | Promise<readonly LogEntry[]>
  stats(): LogStats | Promise<LogStats>
  /** Gives the number of entries that it deleted. */
  deleteOlderThan(time: Date): number | Promise<number>
  /** Calls `listener` whenever there may be new entries, until the returned function is called. A timer will do. */
  subscribe(listener: () => void): () => void
}
