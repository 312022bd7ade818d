// Runs the app's own content type parsers on bodies that we have read, so that our limits and charsets hold for them.
import { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { relyOn } from '../../diagnostics/changed-dependency.js'
import { OCTET_STREAM } from '../../model/accepted-body.js'
import { isThenable } from '../../model/eventual.js'
import { fastifyPrivate } from '../../model/fastify-private.js'
import { buffered, type OpenBody } from './body-format.js'
import { checkValueDepth } from './depth.js'
import { unsupportedType } from './refusals.js'
import { textOf } from './text.js'

/** What Fastify keeps of a call to `addContentTypeParser`. */
interface AppParser {
  readonly asString: boolean
  readonly asBuffer: boolean
  readonly bodyLimit: number
  fn(request: FastifyRequest, body: unknown, done: (error: unknown, value?: unknown) => void): unknown
}

const PARSER_FIELDS: (keyof AppParser)[] = ['asString', 'asBuffer', 'bodyLimit', 'fn']

interface ParserStore {
  getParser(contentType: string): AppParser | undefined
  /** For `text/plain`, this is false while the parser is still Fastify's own. */
  existingParser(contentType: string): boolean
}

/** Reads a body for the parser that Fastify would have chosen. */
export const openForAppParser: OpenBody = (request, { app, body, bodyLimit }) => {
  const contentType = request.headers['content-type'] ?? OCTET_STREAM
  const parser = parsersOf(app).getParser(contentType)
  if (!parser) throw unsupportedType(request, body)
  // As in Fastify, a route's limit goes before a parser's, and that before the server's.
  const limit = bodyLimit === app.initialConfig.bodyLimit ? parser.bodyLimit : bodyLimit
  return buffered(request, limit, async (bytes) => {
    const input = parser.asString ? textOf(bytes, contentType) : parser.asBuffer ? bytes : streamOf(bytes)
    const value = await run(parser, request, input)
    checkValueDepth(value)
    return value
  })
}

/** Whose parser would read a media type. Fastify's own gives `text/plain` as a string. */
export function parserFor(app: FastifyInstance, mediaType: string): 'app' | 'fastify' | undefined {
  const parsers = parsersOf(app)
  relyOn(`fastify ${app.version}`, 'shows its content type parsers', () => {
    const parser = parsers.getParser(mediaType)
    return 'existingParser' in parsers && (!parser || PARSER_FIELDS.every((field) => field in parser))
  })
  if (!parsers.getParser(mediaType)) return undefined
  const isBuiltIn =
    mediaType === 'text/plain' && app.hasContentTypeParser(mediaType) && !parsers.existingParser(mediaType)
  return isBuiltIn ? 'fastify' : 'app'
}

/** Private to Fastify: `hasContentTypeParser` does not see patterns or `'*'`, and nothing public gives the parser. */
function parsersOf(app: FastifyInstance): ParserStore {
  return fastifyPrivate(app, 'contentTypeParser') as ParserStore
}

function streamOf(bytes: Buffer): Readable {
  return Readable.from([bytes], { objectMode: false })
}

function run(parser: AppParser, request: FastifyRequest, input: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const result = parser.fn(request, input, (error, value) => (error ? reject(error) : resolve(value)))
    if (isThenable(result)) result.then(resolve, reject)
  })
}
