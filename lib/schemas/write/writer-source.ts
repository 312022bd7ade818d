import { putDate, putNumber, putString } from './json-text.js'
import { FULL, putText, SHORT, spill, view, writtenBy } from './scratch.js'

/** What a writer writes. A `string` is escaped, and `text` is JSON already. */
export type Piece = 'text' | 'string' | 'number' | 'date'

/** A generated writer. It gives `undefined` if it cannot run now. */
export type Writer<Failure> = (value: unknown) => string | Failure | undefined

const PUTS = { text: putText, string: putString, number: putNumber, date: putDate }
const PRINTABLE_ASCII = /^[ -~]*$/

/**
 * The source of a function that puts the JSON of `value` in the scratch space, at the offset `at`. Nothing of a
 * schema enters the source except through `JSON.stringify`, `constant` or `text`.
 */
export class WriterSource {
  readonly #lines: string[] = []
  readonly #constants: unknown[] = []
  /** Fixed text that is held back, to be written at once with the text that follows it. */
  #text = ''
  #variables = 0

  /** The name under which the function sees `value`. */
  constant(value: unknown): string {
    const known = this.#constants.indexOf(value)
    return `c${known >= 0 ? known : this.#constants.push(value) - 1}`
  }

  /** The name of a new variable that starts as `code`. */
  variable(code: string): string {
    const name = `v${this.#variables++}`
    this.statement(`let ${name} = ${code}`)
    return name
  }

  statement(code: string): void {
    this.#lines.push(`${code};`)
  }

  /** Makes the function return `onMismatch` unless `condition` holds. */
  require(condition: string, onMismatch: string): void {
    this.statement(`if (!(${condition})) return ${onMismatch}`)
  }

  /** A loop over the indexes of a list, which `index` holds. */
  loop(index: string, length: string, body: () => void): void {
    this.block(`for (; ${index} < ${length}; ${index}++)`, body)
  }

  /** A branch: `head { body }`. */
  block<Result>(head: string, body: () => Result): Result {
    this.#flush()
    this.#lines.push(`${head} {`)
    const result = body()
    this.#flush()
    this.#lines.push('}')
    return result
  }

  /** Writes fixed text. */
  text(text: string): void {
    this.#text += text
  }

  /** Writes the value of `code`. */
  put(piece: Piece, code: string): void {
    this.#flush()
    this.statement(`at = ${this.constant(PUTS[piece])}(at, ${code})`)
  }

  /** The function, or `undefined` if the process forbids generated code. */
  compile<Failure extends object>(): Writer<Failure> | undefined {
    this.#flush()
    const names = this.#constants.map((_, index) => `c${index}`)
    const body = `return function write(value) {\nlet at = 0;\n${this.#lines.join('\n')}\nreturn at\n}`
    try {
      // oxlint-disable-next-line typescript/no-implied-eval -- see the class's comment for what the source holds
      const write = new Function(...names, body)(...this.#constants) as (value: unknown) => number | Failure
      return (value) => writtenBy(write, value)
    } catch (error) {
      if (error instanceof EvalError) return undefined
      throw error
    }
  }

  #flush(): void {
    const text = this.#text
    if (text === '') return
    this.#text = ''
    if (text.length > SHORT || !PRINTABLE_ASCII.test(text)) return this.put('text', this.constant(text))
    // Four characters are stored at a time, as the double with their bits. For ASCII that is never NaN.
    const units = Buffer.from(`${text}\0\0\0`, 'utf16le')
    this.statement(`if (at > ${FULL}) at = ${this.constant(spill)}(at)`)
    for (let offset = 0; offset < text.length * 2; offset += 8)
      this.statement(`${this.constant(view)}.setFloat64(at + ${offset}, ${units.readDoubleLE(offset)}, true)`)
    this.statement(`at += ${text.length * 2}`)
  }
}
