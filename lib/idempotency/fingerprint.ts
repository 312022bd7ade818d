// Tells a repeat from another request under the same key. A fingerprint has two digests, and one match is enough:
// the bound values ignore spelling and unknown members, and what was sent ignores a default such as the time of day.
import { createHash, randomUUID } from 'node:crypto'
import type { FastifyRequest } from 'fastify'
import { boundValues, type BoundValue, type FilterContext } from '../index.js'
import { KEY_HEADER } from './attempt.js'

/** The fingerprint of a request. */
export async function fingerprintOf(context: FilterContext): Promise<string> {
  const { request } = context
  const [path] = request.url.split('?')
  const bound = boundValues(context).filter(({ from, name }) => from !== 'header' || name !== KEY_HEADER)
  const digester = new Digester()
  const ofBound = await digester.digest([path, bound.map(({ value }) => value)])
  const ofSent = await digester.digest([path, bound.map((each) => sentFor(each, request))])
  return `${ofBound}.${ofSent}`
}

/** Whether two fingerprints are of the same request. */
export function isSameRequest(first: string, second: string): boolean {
  const digests = second.split('.')
  return first.split('.').some((digest, index) => digest === digests[index])
}

/** The SHA-256 of some text or bytes, in hex. */
export function sha256(data: string | NodeJS.ArrayBufferView): string {
  return createHash('sha256').update(data).digest('hex')
}

/** The part of a request that a value was read from. */
function sentFor({ from, name, value }: BoundValue, request: FastifyRequest): unknown {
  switch (from) {
    case 'route':
      return request.params
    case 'query':
      return [request.url, request.query]
    case 'header':
      return name === undefined ? request.headers : request.headers[name.toLowerCase()]
    case 'cookie':
      return request.headers.cookie
    case 'body':
    case 'form':
      return request.body
    case 'rawBody':
      return value
  }
}

/** Digests values so that only the order of an object's members makes no difference. It reads each file once. */
class Digester {
  private readonly files = new Map<Blob, string>()

  async digest(value: unknown): Promise<string> {
    const files: Blob[] = []
    const parts = [JSON.stringify(outline(value, files))]
    for (const file of files) parts.push(this.files.get(file) ?? (await this.read(file)))
    return sha256(parts.join())
  }

  private async read(file: Blob): Promise<string> {
    const hash = createHash('sha256')
    for await (const chunk of file.stream()) hash.update(chunk)
    const digest = hash.digest('hex')
    this.files.set(file, digest)
    return digest
  }
}

/** A value as JSON in which no two kinds of value look alike. Its files are added to `files`. */
function outline(root: unknown, files: Blob[]): unknown {
  const visit = (value: unknown): unknown => {
    if (!isObject(value)) return `${typeof value} ${String(value)}`
    if (Array.isArray(value)) return ['list', value.map(visit)]
    if (value instanceof Date) return ['date', value.getTime()]
    if (value instanceof Uint8Array) return ['bytes', sha256(value)]
    if (value instanceof Map || value instanceof Set) return ['collection', visit([...value])]
    if (value instanceof Blob) {
      files.push(value)
      return ['file', value.type, (value as Partial<File>).name]
    }
    // An instance of a class may hold more than it shows, so it is never taken for the same as another.
    if (!isPlain(value)) return randomUUID()
    const members = Object.entries(value).filter(([, member]) => member !== undefined)
    return ['object', visit(members.sort(([a], [b]) => (a < b ? -1 : 1)))]
  }
  return visit(root)
}

function isObject(value: unknown): value is object {
  return Object(value) === value
}

function isPlain(value: object): boolean {
  const type: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor
  return type === undefined || type === Object
}
