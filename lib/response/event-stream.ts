import { percentEncode } from '../model/http-result.js'
import type { ServerSentEvent } from '../results/content.js'
import { PulledStream } from './pulled-stream.js'

// Well within the minute after which proxies commonly drop a silent connection.
const HEARTBEAT_MS = 15_000
const COMMENT = ':\n\n'
// The typed client names this in `Accept`, to be told which data is text: `[1]` could be text or JSON.
const MARKED_EVENTS = 'text/x-marked-events'

/** Server-sent events, with a comment now and then to keep the connection open. */
export class EventStream extends PulledStream<unknown> {
  constructor(source: AsyncIterable<unknown>, dataText: (data: unknown) => string, accept?: string) {
    const textMark = accept?.includes(MARKED_EVENTS) ? ':text\n' : ''
    super(source, (event) => encodeEvent(event, dataText, textMark))
    const heartbeat = setInterval(() => {
      if (!this.isEnded && this.readableLength === 0) this.push(COMMENT)
    }, HEARTBEAT_MS).unref()
    this.once('close', () => clearInterval(heartbeat))
    // This sends the headers, so that the client knows it is connected before the first event.
    this.push(COMMENT)
  }
}

function encodeEvent(item: unknown, dataText: (data: unknown) => string, textMark: string): string {
  const { data, event, id, retry } = Object(item) as ServerSentEvent
  if (data === undefined) {
    throw new TypeError('Results.events needs each event to be { data, event?, id?, retry? }.')
  }
  if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0)) {
    throw new TypeError("An event's retry must be a whole number of milliseconds.")
  }
  const text = dataText(data)
  const lines = text.includes('\n') || text.includes('\r') ? text.replace(/\r\n|[\r\n]/g, '\ndata: ') : text
  return `${text === data ? textMark : ''}${field('event', event)}${field('id', id)}${field('retry', retry)}data: ${lines}\n\n`
}

/** A line break would start another field, and clients ignore an id with a NUL. */
function field(name: string, value: string | number | undefined): string {
  // oxlint-disable-next-line no-control-regex
  return value === undefined ? '' : `${name}: ${String(value).replace(/[\r\n\0]/g, percentEncode)}\n`
}
