// RFC 9110's form, in which a backslash escapes the character after it.
const ESCAPING = /;\s*(?:([^\s;="]+)\s*=\s*(?:"((?:\\[^]|[^"\\])*)"\s*|([^\s;"][^;"]*)?))?(?=;|$)/y
// Browsers do not escape backslashes, so `\"` closes the value when nothing else follows it.
const UNESCAPED = /;\s*(?:([^\s;="]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"\s*|([^\s;"][^;"]*)?))?(?=;|$)/y

/** A header such as `form-data; name="a"`. The value and the parameters' names are in lower case. */
export interface ParsedHeader {
  readonly value: string
  readonly parameters: ReadonlyMap<string, string>
}

/**
 * Reads Content-Type or a part's Content-Disposition; `undefined` if it is malformed. The parameters keep their
 * bytes, which libraries for these headers decode before the form's charset is known.
 */
export function parseHeader(header: string): ParsedHeader | undefined {
  return parseBy(ESCAPING, header) ?? parseBy(UNESCAPED, header)
}

function parseBy(parameter: RegExp, header: string): ParsedHeader | undefined {
  const start = header.includes(';') ? header.indexOf(';') : header.length
  const parameters = new Map<string, string>()
  parameter.lastIndex = start
  while (parameter.lastIndex < header.length) {
    const match = parameter.exec(header)
    if (!match) return undefined
    const [, name, quoted, bare = ''] = match
    if (name) parameters.set(name.toLowerCase(), quoted === undefined ? trimSpaces(bare) : unescaped(quoted))
  }
  return { value: header.slice(0, start).trim().toLowerCase(), parameters }
}

/** The charset that a Content-Type declares, if any. */
export function charsetOf(contentType: string | undefined): string | undefined {
  if (!contentType?.includes(';')) return undefined
  if (contentType === 'application/json; charset=utf-8') return 'utf-8'
  return parseHeader(contentType)?.parameters.get('charset') || undefined
}

/** Only an escaped quote shows that the client escapes. Otherwise two backslashes are two, as browsers send them. */
function unescaped(quoted: string): string {
  return quoted.includes('"') ? quoted.replace(/\\(["\\])/g, '$1') : quoted
}

// `trim` would also take the byte A0, which ends many UTF-8 letters.
function trimSpaces(text: string): string {
  let end = text.length
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--
  return text.slice(0, end)
}
