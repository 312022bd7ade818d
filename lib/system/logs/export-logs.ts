import { pipeline, Readable } from 'node:stream'
import { stringify } from 'csv-stringify'
import type { LogEntry, LogFilter, LogStore } from './log-store.js'

const batchSize = 200

/** The matching entries as CSV, newest first. */
export function exportCsv(store: LogStore, filter: LogFilter): Readable {
  const csv = stringify({
    header: true,
    columns: ['id', 'time', 'level', 'requestId', 'message', 'data'],
    // Without the mark, Excel reads UTF-8 in the system's code page.
    bom: true,
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
    escape_formulas: true,
    cast: {
      date: (time) => time.toISOString(),
      // A spreadsheet that trims cells would find the formula behind the spaces.
      string: (text) => (/^\s+[=+\-@]/.test(text) ? `'${text}` : text),
    },
  })
  // A failure destroys `csv` with its error, and so reaches whoever reads it.
  return pipeline(Readable.from(entriesOf(store, filter)), csv, () => {})
}

/** The matching entries as one JSON list, newest first. */
export async function* exportJson(store: LogStore, filter: LogFilter): AsyncGenerator<string> {
  let isFirst = true
  for await (const { id, time, level, message, requestId, data } of entriesOf(store, filter)) {
    yield `${isFirst ? '[' : ','}\n${JSON.stringify({ id, time, level, message, requestId, data })}`
    isFirst = false
  }
  yield isFirst ? '[]\n' : '\n]\n'
}

/** Going back in time, an export ends however fast new entries arrive. */
async function* entriesOf(store: LogStore, filter: LogFilter): AsyncGenerator<LogEntry> {
  let batch: readonly LogEntry[] = []
  do {
    batch = await store.find({ ...filter, before: batch.at(-1)?.id, limit: batchSize })
    yield* batch
  } while (batch.length === batchSize)
}
