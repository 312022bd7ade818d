import type { Literal } from '../types/shape.js'
import type { Code } from './code.js'

/** How the file calls the things that it imports or declares. */
export type Naming = (code: Extract<Code, { kind: 'import' | 'constant' | 'library' }>) => string

const WIDTH = 110
const LONG_TEXT = 20
const LONGEST_LINE = 400
const QUOTED = /'(?:[^'\\]|\\.)*'/g
// A column from which everything fits.
const ONE_LINE = -Infinity
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/

/** Prints an expression that starts `column` characters in: on one line if it fits, else an item to a line. */
export function printCode(code: Code, nameOf: Naming, indent: string, column: number): string {
  const print = (part: Code, depth: string, at: number): string => printCode(part, nameOf, depth, at)
  switch (code.kind) {
    case 'literal':
      return printLiteral(code.value)
    case 'dispensable':
      return print(code.code, indent, column)
    case 'thunk': {
      if (code.result.kind === 'object') return `() => (${print(code.result, indent, column + 7)})`
      // The annotation keeps tsc from chasing a recursive schema's type.
      const head = `(): ${nameOf({ kind: 'library', name: 'derive' })}.Unchecked => `
      return head + print(code.result, indent, column + head.length)
    }
    case 'call':
      return printCall(code, print, indent, column)
    case 'list':
    case 'object': {
      const inner = `${indent}  `
      const parts =
        code.kind === 'list'
          ? code.items.map((item) => ['', item] as const)
          : code.fields.map(([name, value]) => [`${printKey(name)}: `, value] as const)
      const [open, close] = code.kind === 'list' ? '[]' : '{}'
      const space = code.kind === 'object' && parts.length > 0 ? ' ' : ''
      const at = (key: string): number => (column === ONE_LINE ? ONE_LINE : inner.length + key.length)
      const items = parts.map(([key, value]) => key + print(value, inner, at(key)))
      const line = `${open}${space}${items.join(', ')}${space}${close}`
      if (items.length === 0 || (!line.includes('\n') && fits(line, column))) return line
      return `${open}\n${items.map((item) => `${inner}${item},\n`).join('')}${indent}${close}`
    }
    default:
      return nameOf(code)
  }
}

type Print = (part: Code, indent: string, column: number) => string

/** A lone argument may span lines. Several get a line each, unless all fit on one. */
function printCall(
  { target, method, args }: Extract<Code, { kind: 'call' }>,
  print: Print,
  indent: string,
  column: number,
): string {
  const head = `${print(target, indent, column)}.${method}(`
  const start = head.includes('\n') ? head.length - head.lastIndexOf('\n') - 1 : column + head.length
  if (args.length === 1) return `${head}${print(args[0]!, indent, start)})`
  const line = args.map((argument) => print(argument, '', ONE_LINE)).join(', ')
  if (args.length === 0 || fits(line, start)) return `${head}${line})`
  const inner = `${indent}  `
  return `${head}\n${args.map((argument) => `${inner}${print(argument, inner, inner.length)},\n`).join('')}${indent})`
}

/** A long text, such as a description, overflows wherever it stands, so it is no reason to break a line. */
function fits(line: string, column: number): boolean {
  const room = WIDTH - column
  if (line.length < room) return true
  return line.length < LONGEST_LINE && line.replace(QUOTED, (text) => text.slice(0, LONG_TEXT)).length < room
}

/** A string literal. Every text of the app's goes through here, so none can become code. */
export function quote(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => (found === "'" ? "\\'" : found === '\\"' ? '"' : found))
    // Line separators, and marks that would turn the text around in an editor.
    .replace(
      /[\u0085\u2028-\u202e\u2066-\u2069]/g,
      (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
  return `'${escaped}'`
}

/** A name as it is, or in quotes. */
export function printName(name: string): string {
  return IDENTIFIER.test(name) ? name : quote(name)
}

/** What follows an expression to reach one of its properties. */
export function printAccess(name: string): string {
  return IDENTIFIER.test(name) ? `.${name}` : `[${quote(name)}]`
}

function printKey(name: string): string {
  // Written plainly, this one key would set the object's prototype.
  return name === '__proto__' ? `[${quote(name)}]` : printName(name)
}

function printLiteral(value: Literal | null): string {
  return typeof value === 'string' ? quote(value) : typeof value === 'bigint' ? `${value}n` : String(value)
}
