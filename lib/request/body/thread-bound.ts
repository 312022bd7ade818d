// Node aborts the process when another thread reads a Blob whose bytes are on disk. It refuses to clone what
// `openAsBlob` gives for that reason, but not a File or a slice that is made from it.
import threads from 'node:worker_threads'

const { markAsUncloneable } = threads as { markAsUncloneable?: (object: object) => void }

/** Makes `postMessage` throw for `blob` and for its slices, as it does for the `source` that they read from. */
export function threadBound<Made extends Blob>(blob: Made, source: Blob): Made {
  markAsUncloneable?.(blob)
  // Node 20 has no public way, so there the mark is copied from the source.
  for (const key of markAsUncloneable ? [] : Object.getOwnPropertySymbols(source))
    if (!(key in blob)) Reflect.set(blob, key, Reflect.get(source, key))
  const slice: Blob['slice'] = (...range) => threadBound(Blob.prototype.slice.apply(blob, range), source)
  return Object.defineProperty(blob, 'slice', { value: slice, configurable: true, writable: true })
}
