const TOKEN = /\\[^]|\{\d+(?:,\d*)?\}|[^]/g
const TOKEN_OR_PROPERTY = new RegExp(String.raw`\\[pPu]\{[^}]*\}|${TOKEN.source}`, 'g')
const MEANINGFUL_ESCAPE = /^\\(?:[$()*+./?[\\\]^{|}\dbBcdDfknrsStuvwWx]|[pP]\{)/
const CLASS_ESCAPE = /^\\(?:[dDsSwW]|[pP]\{)/

/**
 * A pattern written so that the `u` flag allows it, if it can be. The flag forbids needless escapes, as in `\@`, and
 * a bare `-` or `{` that stands for itself, as in `[\w-.]`. Without the flag, `\p{L}` is the text `p{L}`; `properties`
 * says whether that is meant, or any letter.
 */
export function asUnicodePattern(source: string, properties: 'text' | 'unicode'): string | undefined {
  if (isUnicodePattern(source) && (properties === 'unicode' || !/\\[pPu]\{/.test(source))) return source
  const tokens = source.match(properties === 'text' ? TOKEN : TOKEN_OR_PROPERTY)!
  let isInClass = false
  const strict = tokens.map((token, at) => {
    if (token.startsWith('\\'))
      return MEANINGFUL_ESCAPE.test(token) || (isInClass && token === '\\-') ? token : token.slice(1)
    if (!isInClass) {
      isInClass = token === '['
      return token === '{' || token === '}' || token === ']' ? `\\${token}` : token
    }
    isInClass = token !== ']'
    const isBesideClass = [tokens[at - 1], tokens[at + 1]].some((other = '') => CLASS_ESCAPE.test(other))
    return token === '-' && isBesideClass ? '\\-' : token
  })
  return isUnicodePattern(strict.join('')) ? strict.join('') : undefined
}

/** Whether the pattern is valid with the `u` flag, with which JSON Schema reads it. */
export function isUnicodePattern(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode
  } catch {
    return false
  }
}

/** The first part of a pattern that means something in other languages, and that JavaScript takes for plain text. */
export function foreignSyntaxIn(source: string, isUnicode: boolean): string | undefined {
  const posixClass = /\[:\^?[a-z]+:\](?=.*\])/.exec(source)?.[0]
  const isForeign = (token: string): boolean =>
    /^\\[a-z]/i.test(token) && (!MEANINGFUL_ESCAPE.test(token) || (token.length > 2 && !isUnicode))
  return source.match(TOKEN_OR_PROPERTY)!.find(isForeign) ?? posixClass
}
