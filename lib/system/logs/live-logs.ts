import type { ServerSentEvent } from '../../index.js'
import { flatten, matcherOf } from './log-filter.js'
import type { LogEntry, LogFilter, LogStore } from './log-store.js'

export type LiveLogEvent = ServerSentEvent<LogEntry | { readonly missed: number }>

const batchSize = 50

/**
 * The entries after the id `after`, as they arrive. Nothing is queued: a reader holds its place in the store, and
 * is told how many entries left the store before it got to them.
 */
export function liveLogs(store: LogStore, filter: LogFilter, after: number): AsyncIterable<LiveLogEvent> {
  const matches = matcherOf(filter)
  let isClosed = false
  let wake: (() => void) | undefined

  async function* follow(): AsyncGenerator<LiveLogEvent, void> {
    const unsubscribe = store.subscribe(() => wake?.())
    try {
      while (!isClosed) {
        // Made before reading, so that an entry which arrives meanwhile still ends the wait.
        const woken = new Promise<void>((resolve) => (wake = resolve))
        // Read with no filter, so that a gap in the ids always means that entries were lost.
        const batch = await store.find({ after, limit: batchSize })
        for (const entry of batch) {
          const missed = entry.id - after - 1
          if (missed > 0) yield { event: 'missed', id: entry.id - 1, data: { missed } }
          if (matches(flatten(entry))) yield { event: 'log', id: entry.id, data: entry }
          after = entry.id
        }
        if (batch.length < batchSize) await woken
      }
    } finally {
      unsubscribe()
    }
  }

  const events = follow()
  return {
    [Symbol.asyncIterator]: () => ({
      next: () => events.next(),
      // A generator that is waiting cannot be closed, so it is woken first.
      return() {
        isClosed = true
        wake?.()
        return events.return()
      },
    }),
  }
}
