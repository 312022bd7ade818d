import type { FastifyRequest } from 'fastify'
import { limits } from '../../../model/limits.js'
import { refusal } from '../../../results/refusal.js'
import { tooLarge, type BodyRoute, type BodySink, type OpenBody } from '../body-format.js'
import { ByteList } from '../byte-list.js'
import { markedEncoding } from '../charsets.js'
import { tooManyFields, type FormFields } from '../form-fields.js'
import { parseHeader } from '../header-parameters.js'
import { fileSizeLimit, Upload } from '../upload.js'
import { describePart, type FormPart } from './form-part.js'
import { malformed } from './malformed.js'
import { readingHeaders } from './part-headers.js'
import { fieldsOf, type ReadPart } from './part-values.js'
import { Splitter, type PartSink } from './splitter.js'

// RFC 2046 allows 70 characters, but some clients send more.
const LONGEST_BOUNDARY = 250
// Limits are checked after each slice, however large the chunks of a stream are.
const SLICE_SIZE = 64 * 1024
const IGNORED: PartSink = { write() {}, end() {} }

/** Reads a `multipart/form-data` body. */
export const openMultipart: OpenBody = (request, route) => new MultipartForm(request, route)

/** Gathers a form's parts, within its limits. */
class MultipartForm implements BodySink {
  readonly #splitter: Splitter
  readonly #charset: string | undefined
  readonly #mostFiles: number
  readonly #fileSize: number
  readonly #parts: ReadPart[] = []
  #files = 0
  #fields = 0
  #isStarted = false
  /** Bytes of everything but the content of files. */
  #otherBytes = 0
  /** For each file that waits for the disk, the promise that the disk has caught up. */
  readonly #waiting = new Set<Promise<unknown>>()

  constructor(
    private readonly request: FastifyRequest,
    private readonly route: BodyRoute,
  ) {
    const { bodyLimit, body } = route
    const files = (this.#mostFiles = body.uploads.files ?? limits.files)
    const fileSize = (this.#fileSize = fileSizeLimit(body.uploads))
    if (Number(request.headers['content-length']) > bodyLimit + files * fileSize) {
      const allowed = `${files} files of ${fileSize} bytes each, and ${bodyLimit} bytes for the rest`
      throw refusal('too-large', `The form is larger than its limits allow: ${allowed}.`)
    }
    const parameters = parseHeader(request.headers['content-type']!)?.parameters
    this.#charset = parameters?.get('charset')
    this.#splitter = this.#split(parameters?.get('boundary'))
  }

  write(chunk: Buffer): Promise<unknown> | undefined {
    const bytes = this.#isStarted ? chunk : afterMark(chunk)
    this.#isStarted = true
    const { bodyLimit } = this.route
    for (let start = 0; start < bytes.length; start += SLICE_SIZE) {
      const slice = bytes.subarray(start, start + SLICE_SIZE)
      this.#otherBytes += slice.length
      this.#splitter.write(slice)
      if (this.#otherBytes > bodyLimit) throw tooLarge(bodyLimit, 'The form, without its files,')
    }
    if (this.#waiting.size === 0) return undefined
    const caughtUp = Promise.all(this.#waiting)
    this.#waiting.clear()
    return caughtUp
  }

  end(): Promise<FormFields> {
    this.#splitter.end()
    return fieldsOf(this.#parts, this.#charset, this.route.body.schema!)
  }

  #split(boundary: string | undefined, outer?: FormPart): Splitter {
    if (!boundary) throw malformed('Content-Type names no boundary. Let the client set that header itself')
    if (boundary.length > LONGEST_BOUNDARY)
      throw malformed(`its boundary is over ${LONGEST_BOUNDARY} characters`)
    return new Splitter(boundary, (lineEnd) =>
      readingHeaders(lineEnd, (headers) => {
        const part = describePart(headers, this.route.body.schema!, outer)
        if (!part) return IGNORED
        if (part.kind === 'files') return this.#split(part.parameters.get('boundary'), part)
        return part.kind === 'file' ? this.#openFile(part) : this.#openField(part)
      }),
    )
  }

  #openField(part: FormPart): PartSink {
    if (++this.#fields > limits.keys) throw tooManyFields()
    const content = new ByteList()
    return { write: (bytes) => content.add(bytes), end: () => this.#parts.push({ part, content }) }
  }

  #openFile(part: FormPart): PartSink {
    // A file input that was left empty is sent with neither a name nor bytes, and counts as an empty field.
    const isNamed = !!part.disposition.get('filename') || part.disposition.has('filename*')
    let content = isNamed ? this.#startUpload() : undefined
    return {
      write: (bytes) => {
        content ??= this.#startUpload()
        this.#otherBytes -= bytes.length
        if (content.size + bytes.length > this.#fileSize)
          throw tooLarge(this.#fileSize, `The file in "${part.label}"`)
        const caughtUp = content.write(bytes)
        if (caughtUp) this.#waiting.add(caughtUp)
      },
      end: () => (content ? this.#parts.push({ part, content }) : this.#openField(part).end()),
    }
  }

  #startUpload(): Upload {
    if (++this.#files > this.#mostFiles) {
      throw refusal('too-large', `The form has more than the limit of ${this.#mostFiles} files.`)
    }
    return new Upload(this.request, this.route)
  }
}

/** A body that was sent from a saved file may start with a byte-order mark. */
function afterMark(start: Buffer): Buffer {
  const encoding = markedEncoding(start)
  if (encoding === undefined) return start
  if (encoding === 'utf-8') return start.subarray(3)
  throw malformed(`the whole of it is ${encoding.toUpperCase()}. Save it as UTF-8`)
}
