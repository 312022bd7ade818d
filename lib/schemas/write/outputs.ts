// The two ways in which a generated writer gathers its text. Each keeps what it has so far in the variable `at`.
import { escapedText, putDate, putNumber, putString } from './json-text.js'
import { FULL, putText, SHORT, spill, view, writtenBy } from './scratch.js'

/** What a writer writes. A `string` is escaped, and `text` is JSON already. */
export type Piece = 'text' | 'string' | 'number' | 'date'

/** Gives the name under which the generated function sees a value. */
type NameOf = (value: unknown) => string

/** A generated writer. It gives `undefined` if it cannot run now. */
export type Writer<Failure> = (value: unknown) => string | Failure | undefined

/** Writes the statements that gather text. */
export interface Output {
  /** The first value of `at`. */
  readonly start: string
  fixed(text: string, nameOf: NameOf): string
  piece(piece: Piece, code: string, nameOf: NameOf): string
  /** The writer, from the function that gives the last value of `at`. */
  finish<Failure extends object>(write: (value: unknown) => never): Writer<Failure>
}

const PUTS = { text: putText, string: putString, number: putNumber, date: putDate }
const PRINTABLE_ASCII = /^[ -~]*$/

/** Stores characters in the scratch space. It is the quicker way for many values, and for dates. */
export const storing: Output = {
  start: '0',
  fixed(text, nameOf) {
    if (text.length > SHORT || !PRINTABLE_ASCII.test(text)) return storing.piece('text', nameOf(text), nameOf)
    // Four characters are stored at a time, as the double with their bits. For ASCII that is never NaN.
    const units = Buffer.from(`${text}\0\0\0`, 'utf16le')
    const lines = [`if (at > ${FULL}) at = ${nameOf(spill)}(at);`]
    for (let offset = 0; offset < text.length * 2; offset += 8)
      lines.push(`${nameOf(view)}.setFloat64(at + ${offset}, ${units.readDoubleLE(offset)}, true);`)
    return [...lines, `at += ${text.length * 2};`].join('\n')
  },
  piece: (piece, code, nameOf) => `at = ${nameOf(PUTS[piece])}(at, ${code});`,
  finish: (write) => (value) => writtenBy(write, value),
}

/** Joins strings, and cannot write a date. For a few values this takes less than reading the scratch space back. */
export const joining: Output = {
  start: "''",
  fixed: (text) => `at += ${JSON.stringify(text)};`,
  piece: (piece, code, nameOf) => `at += ${piece === 'string' ? `${nameOf(escapedText)}(${code})` : code};`,
  finish: (write) => write,
}
