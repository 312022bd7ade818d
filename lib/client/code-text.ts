// Writes names and descriptions into code. However odd they are, they stay text.
import { quote } from '../compiler/code/print-code.js'

const LINE_WIDTH = 100

/** A member's name. `new` is quoted, since in an interface it would declare a constructor. */
export function key(name: string): string {
  return /^(?:[A-Za-z_$][\w$]*|[1-9]\d{0,8})$/.test(name) && name !== 'new' ? name : quote(name)
}

/** What is said of a type, a member or a method. */
export interface Remarks {
  readonly summary?: unknown
  readonly description?: unknown
  readonly default?: unknown
  readonly deprecated?: unknown
}

/** A JSDoc comment with its line break, or nothing if there is nothing to say. */
export function jsDoc({ summary, description, default: fallback, deprecated }: Remarks): string {
  const paragraphs = [summary, description].flatMap((text) => (typeof text === 'string' && text.trim()) || [])
  const lines = [
    ...(paragraphs.length > 0 ? inert(paragraphs.join('\n\n')).split('\n') : []),
    ...(fallback === undefined ? [] : [`@default ${inert(JSON.stringify(fallback))}`]),
    ...(deprecated === true ? ['@deprecated'] : []),
  ]
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */\n`).join('')
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`
}

/** Text that cannot end its comment, start a tag such as `@ts-expect-error`, or hide code from a reader. */
function inert(text: string): string {
  return text
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, ' ')
    .replaceAll('*/', '*\\/')
    .replace(/(?<!\w)@/g, '\\@')
}

/** Members between braces: on one line if they are short, else one to a line. */
export function braced(members: readonly string[], separator: ';' | ','): string {
  const line = `{ ${members.join(`${separator} `)} }`
  return line.length <= LINE_WIDTH - 30 && !line.includes('\n') ? line : block(members, separator)
}

/** Members between braces, one to a line. */
export function block(members: readonly string[], separator: ';' | ','): string {
  return `{\n${members.map((member) => `${indented(member)}${separator === ',' ? ',' : ''}\n`).join('')}}`
}

/** The text, one level further in. */
export function indented(text: string): string {
  return text.replace(/^(?=.)/gm, '  ')
}
