/** A piece of the output: fixed text, an expression, or one of two texts chosen by a condition. */
type Piece = string | { readonly code: string } | { readonly when: string; yes: string; no: string }

/**
 * The source of a function from `value` to its JSON. Joining strings is most of what that function does,
 * so pieces are held back and neighbours merged: `","done":` and a boolean and `}` become one choice.
 * Nothing of a schema enters the source except through `JSON.stringify` or `constant`.
 */
export class WriterSource {
  readonly #lines: string[] = []
  readonly #constants: unknown[] = []
  #pieces: Piece[] = []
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

  /** Makes the function give `undefined` unless `condition` holds. */
  require(condition: string): void {
    this.statement(`if (!(${condition})) return`)
  }

  /** A loop or a branch: `head { body }`. */
  block(head: string, body: () => void): void {
    this.#flush()
    this.#lines.push(`${head} {`)
    body()
    this.#flush()
    this.#lines.push('}')
  }

  text(text: string): void {
    const last = this.#pieces.at(-1)
    if (typeof last === 'string') this.#pieces[this.#pieces.length - 1] += text
    else if (last && 'when' in last) Object.assign(last, { yes: last.yes + text, no: last.no + text })
    else this.#pieces.push(text)
  }

  expression(code: string): void {
    this.#pieces.push({ code })
  }

  choice(when: string, yes: string, no: string): void {
    const before = typeof this.#pieces.at(-1) === 'string' ? (this.#pieces.pop() as string) : ''
    this.#pieces.push({ when, yes: before + yes, no: before + no })
  }

  /** The function, or `undefined` if the process forbids generated code. */
  compile(): ((value: unknown) => string | undefined) | undefined {
    this.#flush()
    const names = this.#constants.map((_, index) => `c${index}`)
    const body = `return function write(value) {\nlet json = '';\n${this.#lines.join('\n')}\nreturn json\n}`
    try {
      // oxlint-disable-next-line typescript/no-implied-eval -- see the class's comment for what the source holds
      return new Function(...names, body)(...this.#constants)
    } catch (error) {
      if (error instanceof EvalError) return undefined
      throw error
    }
  }

  #flush(): void {
    if (this.#pieces.length > 0) this.statement(`json = json + ${this.#pieces.map(codeOf).join(' + ')}`)
    this.#pieces = []
  }
}

function codeOf(piece: Piece): string {
  if (typeof piece === 'string') return JSON.stringify(piece)
  return 'code' in piece ? piece.code : `(${piece.when} ? ${codeOf(piece.yes)} : ${codeOf(piece.no)})`
}
