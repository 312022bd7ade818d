import type { ItemKind } from '../model/result-kinds.js'
import { EventStream } from './event-stream.js'
import { LineStream } from './line-stream.js'

/** How one kind of item stream is written. */
interface ItemFormat {
  readonly Stream: new (...args: ConstructorParameters<typeof EventStream>) => EventStream | LineStream
  /** Whether data that is a string goes out as it is, rather than as JSON. */
  readonly hasPlainText: boolean
}

/** The format of each kind of item stream. */
export const itemFormats: Readonly<Record<ItemKind, ItemFormat>> = {
  events: { Stream: EventStream, hasPlainText: true },
  lines: { Stream: LineStream, hasPlainText: false },
}

/** Whether a stream sends events or lines. */
export function isItemStream(stream: unknown): boolean {
  return Object.values(itemFormats).some(({ Stream }) => stream instanceof Stream)
}
