import type { FastifyInstance, FastifyRequest } from 'fastify'
import secureJson from 'secure-json-parse'
import { limits } from '../../model/limits.js'
import { refusal } from '../../results/refusal.js'
import type { Fields } from '../../schemas/fields.js'
import { buffered, type OpenBody } from './body-format.js'
import { decodeBody, evidentEncoding } from './charsets.js'
import { checkTextDepth, tooDeep } from './depth.js'
import { charsetOf } from './header-parameters.js'

// Deep JSON takes 28 times its size once it is parsed, so a long text is refused before that.
const LONGEST_UNSCANNED = 256 * 1024

/** Reads a JSON body. */
export const openJson: OpenBody = (request, { bodyLimit }) => buffered(request, bodyLimit, valueOf)

function valueOf(bytes: Buffer, request: FastifyRequest): unknown {
  const text = decodeBody(bytes, evidentEncoding(bytes) ?? charsetOf(request.headers['content-type']))
  if (text === '') return undefined
  if (text.length > LONGEST_UNSCANNED) checkTextDepth(text)
  const value = parse(text)
  if (isContainer(value) && inspect(value, 1)) checkKeys(value, request.server)
  return value
}

/**
 * Refuses a value that nests too deeply, and says whether it has a key that may reach a prototype. One walk of the
 * value takes a fraction of the time of a scan of the text.
 */
function inspect(container: object, depth: number): boolean {
  if (depth > limits.depth) throw tooDeep()
  let mayPoison = false
  if (Array.isArray(container)) {
    for (let index = 0; index < container.length; index++) {
      const item: unknown = container[index]
      if (isContainer(item) && inspect(item, depth + 1)) mayPoison = true
    }
    return mayPoison
  }
  for (const key in container) {
    if (key === '__proto__' || key === 'constructor') mayPoison = true
    const member = (container as Fields)[key]
    if (isContainer(member) && inspect(member, depth + 1)) mayPoison = true
  }
  return mayPoison
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

/** Treats prototype keys as the app's Fastify options say. */
function checkKeys(value: object, { initialConfig }: FastifyInstance): void {
  const { onProtoPoisoning: protoAction, onConstructorPoisoning: constructorAction } = initialConfig
  try {
    secureJson.scan(value, { protoAction, constructorAction })
  } catch {
    throw refusal('malformed', 'The body holds a forbidden key: "__proto__" or "constructor.prototype".')
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    checkTextDepth(text)
    throw refusal('malformed', `The body is not valid JSON: ${locate((error as Error).message, text)}.`)
  }
}

/** V8 gives an offset, or quotes the text around the fault, or says that the text ended. */
function locate(message: string, text: string): string {
  const match = /(?: in JSON)? at position (\d+)(?: \(line.*)?$/.exec(message)
  if (!match) return message.replace(/, (.*) is not valid JSON$/s, ' in $1')
  const offset = Number(match[1])
  let line = 1
  let lineStart = 0
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', lineStart)) {
    line++
    lineStart = at + 1
  }
  return `${message.slice(0, match.index)} at line ${line}, column ${offset - lineStart + 1}`
}
