// `Function.length` stops at the first default, so the count comes from the text. Names are never read.
import jsTokens from 'js-tokens'

/** How many parameters a function lists, a rest parameter aside. */
export interface ParameterCount {
  readonly count: number
  readonly hasRest: boolean
}

const PLAIN_LIST = /^[\w$\s*]*\([\w$\s,]*\)/
const OPENING = new Set(['(', '[', '{'])
const CLOSING = new Set([')', ']', '}'])
const BLANK = /^(?:WhiteSpace|LineTerminatorSequence|MultiLineComment|SingleLineComment)$/

/** Counts a method's parameters. */
export function countParameters(method: Function): ParameterCount {
  const text = Function.prototype.toString.call(method)
  if (PLAIN_LIST.test(text)) return { count: method.length, hasRest: false }
  const tokens = tokensOf(text)
  const start = tokens.findIndex(({ value, depth }) => value === '(' && depth === 0)
  return start < 0 ? { count: method.length, hasRest: false } : countFrom(tokens, start)
}

/** Counts the parameters of a class's own constructor; `undefined` if it only has its base class's. */
export function countConstructorParameters(type: Function): ParameterCount | undefined {
  const text = Function.prototype.toString.call(type)
  // A plain function, such as EventEmitter, is a base that takes nothing from us.
  if (!text.startsWith('class')) return { count: 0, hasRest: false }
  if (!text.includes('constructor')) return undefined
  const tokens = tokensOf(text)
  const name = tokens.findIndex(
    ({ value, depth }, position) =>
      value === 'constructor' &&
      depth === 1 &&
      tokens[position + 1]?.value === '(' &&
      !['.', '?.', 'static'].includes(tokens[position - 1]!.value),
  )
  if (name < 0) return undefined
  const counted = countFrom(tokens, name + 1)
  // Transpilers write `constructor() { super(...arguments) }` to set a subclass's fields.
  return counted.count === 0 && /\bsuper\(\.\.\./.test(text) ? undefined : counted
}

interface Token {
  readonly value: string
  /** The brackets open around it; a bracket stands outside its own pair. */
  readonly depth: number
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = []
  let depth = 0
  for (const { type, value } of jsTokens(text)) {
    if (BLANK.test(type)) continue
    if (CLOSING.has(value) || type === 'TemplateTail') depth--
    tokens.push({ value, depth })
    if (OPENING.has(value) || type === 'TemplateHead') depth++
  }
  return tokens
}

function countFrom(tokens: readonly Token[], opening: number): ParameterCount {
  const inside = tokens[opening]!.depth + 1
  let count = 0
  for (let position = opening + 1; (tokens[position]?.depth ?? -1) >= inside; position++) {
    const previous = tokens[position - 1]!
    if (position > opening + 1 && (previous.value !== ',' || previous.depth !== inside)) continue
    if (tokens[position]!.value === '...') return { count, hasRest: true }
    count++
  }
  return { count, hasRest: false }
}
