import type { StreamSource } from './content.js'

/**
 * A file of a known size, of which any part can be read: one on a disk, or in an object store.
 *
 * @example { size: stats.size, read: (range) => createReadStream(path, range) }
 */
export interface RangedSource {
  readonly size: number
  /** Gives the bytes from `start` to `end`, both included. It is not called if no bytes are to be sent. */
  read(range: { start: number; end: number }): StreamSource | Promise<StreamSource>
}

/** A part of a `RangedSource`, which is opened only when it is read. */
export class RangedContent implements AsyncIterable<string | Uint8Array> {
  constructor(
    private readonly source: RangedSource,
    readonly size = source.size,
    private readonly start = 0,
  ) {
    if (!Number.isSafeInteger(size) || size < 0) {
      throw new TypeError(`Results.file needs size to be a whole number of bytes, not ${String(size)}.`)
    }
  }

  /** As for a `Blob`, `end` is not included. */
  slice(start: number, end: number): RangedContent {
    return new RangedContent(this.source, Math.min(end, this.size) - start, this.start + start)
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string | Uint8Array> {
    const { source, start, size } = this
    if (size > 0) yield* await source.read({ start, end: start + size - 1 })
  }
}

/** Whether the content of a download is a `RangedSource`. A Node stream has `read` too. */
export function isRangedSource(content: unknown): content is RangedSource {
  const fields = Object(content) as Partial<RangedSource>
  return typeof fields.read === 'function' && 'size' in fields && !(Symbol.asyncIterator in fields)
}
