// Where a generated writer puts its text. Joining hundreds of small strings, and flattening the result, takes
// twice as long as storing UTF-16 code units and reading them back once. Nothing is kept between writes.
// Each function takes the offset to write at, in bytes, and gives the next one.

/** The offset past which the text so far must be moved out with `spill`. */
export const FULL = 128 * 1024
/** How many characters always fit at an offset that is not past `FULL`. */
export const SHORT = 48

const bytes = Buffer.alloc(FULL + SHORT * 2)
/** The scratch space, for code that stores its own text, in little-endian order. */
export const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
let spilled = ''
let isInUse = false

/**
 * The text that `write` puts here, or the failure that it gives in place of its last offset. Gives `undefined`
 * while another write is under way, as when a getter serializes something.
 */
export function writtenBy<Failure extends object>(
  write: (value: unknown) => number | Failure,
  value: unknown,
): string | Failure | undefined {
  if (isInUse) return undefined
  isInUse = true
  try {
    const end = write(value)
    return typeof end === 'number' ? spilled + bytes.toString('utf16le', 0, end) : end
  } finally {
    spilled = ''
    isInUse = false
  }
}

/** Makes room by moving the text so far into a string. */
export function spill(at: number): number {
  spilled += bytes.toString('utf16le', 0, at)
  return 0
}

/** Writes text as it is. */
export function putText(start: number, text: string): number {
  let at = start > FULL ? spill(start) : start
  if (text.length <= SHORT) {
    for (let index = 0; index < text.length; index++, at += 2)
      view.setUint16(at, text.charCodeAt(index), true)
    return at
  }
  if (at + text.length * 2 <= bytes.length) return at + bytes.write(text, at, 'utf16le')
  spill(at)
  spilled += text
  return 0
}
