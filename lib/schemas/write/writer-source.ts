import { joining, storing, type Piece, type Writer } from './outputs.js'

/** A line of code, or something to write. */
type Step = string | { readonly fixed: string } | { readonly piece: Piece; readonly code: string }

const MOST_JOINED = 16

/**
 * The source of a function that gives the JSON of `value`. Nothing of a schema enters the source except through
 * `JSON.stringify`, `constant` or `text`.
 */
export class WriterSource {
  readonly #steps: Step[] = []
  readonly #constants: unknown[] = []
  /** Fixed text that is held back, to be written at once with the text that follows it. */
  #text = ''
  #variables = 0
  #hasLoop = false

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
    this.#steps.push(`${code};`)
  }

  /** Makes the function return `onMismatch` unless `condition` holds. */
  require(condition: string, onMismatch: string): void {
    this.statement(`if (!(${condition})) return ${onMismatch}`)
  }

  /** A loop over the indexes of a list, which `index` holds. */
  loop(index: string, length: string, body: () => void): void {
    this.#hasLoop = true
    this.block(`for (; ${index} < ${length}; ${index}++)`, body)
  }

  /** A branch: `head { body }`. */
  block<Result>(head: string, body: () => Result): Result {
    this.#flush()
    this.#steps.push(`${head} {`)
    const result = body()
    this.#flush()
    this.#steps.push('}')
    return result
  }

  /** Writes fixed text. */
  text(text: string): void {
    this.#text += text
  }

  /** Writes the value of `code`. */
  put(piece: Piece, code: string): void {
    this.#flush()
    this.#steps.push({ piece, code })
  }

  /** The function, or `undefined` if the process forbids generated code. */
  compile<Failure extends object>(): Writer<Failure> | undefined {
    this.#flush()
    const output = this.#isSmall() ? joining : storing
    const nameOf = (value: unknown): string => this.constant(value)
    const lines = this.#steps.map((step) => {
      if (typeof step === 'string') return step
      return 'fixed' in step ? output.fixed(step.fixed, nameOf) : output.piece(step.piece, step.code, nameOf)
    })
    const names = this.#constants.map((_, index) => `c${index}`)
    const body = `return function write(value) {\nlet at = ${output.start};\n${lines.join('\n')}\nreturn at\n}`
    try {
      // oxlint-disable-next-line typescript/no-implied-eval -- see the class's comment for what the source holds
      return output.finish(new Function(...names, body)(...this.#constants))
    } catch (error) {
      if (error instanceof EvalError) return undefined
      throw error
    }
  }

  #isSmall(): boolean {
    const pieces = this.#steps.flatMap((step) =>
      typeof step === 'object' && 'piece' in step ? step.piece : [],
    )
    return !this.#hasLoop && pieces.length <= MOST_JOINED && !pieces.includes('date')
  }

  #flush(): void {
    if (this.#text !== '') this.#steps.push({ fixed: this.#text })
    this.#text = ''
  }
}
