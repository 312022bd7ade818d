// Finds classes, members and parameters in a file by its tokens. That needs no TypeScript, and works for built files too.
import { tokensOf, type Token } from './tokens.js'

/** A class as it is written in a file. Offsets count characters from the file's start. */
export interface ClassOutline {
  /** Absent for an anonymous class. */
  readonly name: string | undefined
  readonly offset: number
  readonly isTopLevel: boolean
  readonly hasExportKeyword: boolean
  /** Whether its name appears anywhere outside it. */
  readonly isMentioned: () => boolean
  /** The decorators on it and on its members, each with its first argument if that is one token. */
  readonly decorators: () => { readonly name: string; readonly argument: string | undefined }[]
  /** The offset of a member's name, or of one of its parameters. */
  readonly offsetOf: (member: string, parameter: number | undefined) => number | undefined
}

const BEFORE_CLASS = new Set(['export', 'default', 'abstract', '@', '.', '(', ')'])
const BEFORE_NO_MEMBER = new Set(['@', '.', '?.', ':', '=', '=>', '|', '&', '<', ',', 'new'])
const AFTER_MEMBER = new Set(['(', '<', ':', '=', '?', '!', ';'])
const PARAMETER_MODIFIERS = new Set(['public', 'protected', 'private', 'readonly', 'override'])

/** The classes in a TypeScript or JavaScript file. */
export function outlineOf(text: string): ClassOutline[] {
  const tokens = tokensOf(text)
  return tokens.flatMap(({ value }, index) => {
    const isKeyword =
      value === 'class' &&
      tokens[index - 1]?.value !== '.' &&
      /^[\p{ID_Start}$_{]/u.test(tokens[index + 1]?.value ?? '')
    return isKeyword ? classAt(tokens, index) : []
  })
}

function classAt(tokens: readonly Token[], keyword: number): ClassOutline {
  const { depth } = tokens[keyword]!
  const next = tokens[keyword + 1]!
  const name = ['{', 'extends', 'implements'].includes(next.value) ? undefined : next.value
  const head = headOf(tokens, keyword)
  const [opening = tokens.length] = separators(tokens, keyword, depth, '{')
  const body = tokensWithin(tokens, opening)
  const outside = (): Token[] => [...tokens.slice(0, keyword), ...tokens.slice(opening + body.length)]
  return {
    name,
    offset: (name ? next : tokens[keyword]!).offset,
    isTopLevel: depth === 0,
    hasExportKeyword: head.some((token) => token.value === 'export'),
    isMentioned: () => outside().some((token) => token.value === name),
    decorators: () => [...decoratorsIn(head, depth), ...decoratorsIn(body, depth + 1)],
    offsetOf: (member, parameter) => offsetIn(body, depth + 1, member, parameter),
  }
}

/** The modifiers and decorators before the `class` keyword. */
function headOf(tokens: readonly Token[], keyword: number): Token[] {
  const isInHead = (index: number): boolean =>
    tokens[index]!.depth > tokens[keyword]!.depth ||
    BEFORE_CLASS.has(tokens[index]!.value) ||
    ['@', '.'].includes(tokens[index - 1]?.value ?? '')
  let start = keyword
  while (start > 0 && isInHead(start - 1)) start--
  return tokens.slice(start, keyword)
}

function decoratorsIn(tokens: readonly Token[], depth: number): ReturnType<ClassOutline['decorators']> {
  return tokens.flatMap((token, at) => {
    if (token.value !== '@' || token.depth !== depth) return []
    const index = decoratorNameAt(tokens, at)
    const argument = tokens[index + 1]?.value === '(' ? tokens[index + 2]?.value : undefined
    return { name: tokens[index]?.value ?? '', argument }
  })
}

/** The index of `Get` in `@Get` or `@endpoints.Get`. */
function decoratorNameAt(tokens: readonly Token[], at: number): number {
  let index = at + 1
  while (tokens[index + 1]?.value === '.') index += 2
  return index
}

function offsetIn(
  body: readonly Token[],
  depth: number,
  member: string,
  parameter: number | undefined,
): number | undefined {
  // The last of some overloads is the one that runs.
  const index = body.findLastIndex(
    (token, at) =>
      token.depth === depth &&
      token.value.replace(/^['"]|['"]$/g, '') === member &&
      !BEFORE_NO_MEMBER.has(body[at - 1]?.value ?? '') &&
      AFTER_MEMBER.has(body[at + 1]?.value ?? ''),
  )
  if (index < 0) return undefined
  const [opening] = parameter === undefined ? [] : separators(body, index, depth, '(')
  const names = opening === undefined ? [] : parameterNames(tokensWithin(body, opening), depth + 1)
  return (names[parameter ?? 0] ?? body[index]!).offset
}

function parameterNames(list: readonly Token[], depth: number): (Token | undefined)[] {
  const names = [-1, ...separators(list, 0, depth, ',')].map((comma) => {
    let index = comma + 1
    while (list[index]?.value === '@') {
      index = decoratorNameAt(list, index) + 1
      if (list[index]?.value === '(') index += tokensWithin(list, index).length + 2
    }
    while (PARAMETER_MODIFIERS.has(list[index]?.value ?? '')) index++
    return list[index]
  })
  return names[0]?.value === 'this' ? names.slice(1) : names
}

/** The indexes of a punctuator from `start` on, at one depth and outside type arguments such as `<Key, { id: number }>`. */
function* separators(
  tokens: readonly Token[],
  start: number,
  depth: number,
  mark: string,
): Generator<number> {
  let angles = 0
  for (let index = start; index < tokens.length; index++) {
    const { value, depth: own } = tokens[index]!
    if (own !== depth) continue
    if (value === mark && angles <= 0) yield index
    if (value === '<') angles++
    if (/^>+=?$/.test(value)) angles -= value.replace('=', '').length
  }
}

/** The tokens between a bracket and its partner. */
function tokensWithin(tokens: readonly Token[], opening: number): Token[] {
  let end = opening + 1
  while (end < tokens.length && tokens[end]!.depth > tokens[opening]!.depth) end++
  return tokens.slice(opening + 1, end)
}
