import type { FastifyReply } from 'fastify'
import parseRange from 'range-parser'
import { HttpResult, type ResultHeaders } from '../model/http-result.js'
import type { FileContent } from '../results/content.js'
import { createProblem } from '../results/problem.js'
import { typeWithCharset } from './charset.js'
import { allowsRange, failsPrecondition, isNotModified } from './conditions.js'
import { bytesOf, discard, isSized } from './content.js'

/** What a download comes to for this request: the whole, one range of it, 304, 412 or 416. */
export function answerDownload(result: HttpResult, reply: FastifyReply): HttpResult {
  const { method, headers: asked } = reply.request
  if (result.status !== 200 || (method !== 'GET' && method !== 'HEAD')) return result
  const { headers } = result
  const header = (name: string): string | undefined => (headers[name] ?? reply.getHeader(name))?.toString()
  const validators = { etag: header('etag'), lastModified: header('last-modified') }
  if (failsPrecondition(asked, validators)) {
    discard(result)
    return problem(412, 'The file is not the version that the request asks for.', headers)
  }
  if ((validators.etag ?? validators.lastModified) && isNotModified(asked, validators)) {
    discard(result)
    return new HttpResult('value', 304, undefined, without(/^content-(?!location$)/, headers))
  }

  const content = result.body as FileContent
  const whole = isSized(content) ? content : bytesOf(content)
  const unit = header('accept-ranges') ?? 'bytes'
  if (!whole || unit !== 'bytes') return result
  const size = isSized(whole) ? whole.size : whole.length
  const range = method === 'GET' && allowsRange(asked, validators) ? rangeOf(asked.range, size) : undefined
  const textType = typeof content === 'string' && typeWithCharset(header('content-type'))
  const offered = { ...headers, 'accept-ranges': unit, ...(textType && { 'content-type': textType }) }
  if (!range) return new HttpResult('content', 200, whole, offered)
  if (range === 'outside') {
    const detail = `The range is outside the file, which has ${size} bytes.`
    return problem(416, detail, offered).header('content-range', `bytes */${size}`)
  }
  const { start, end } = range
  const part = isSized(whole) ? whole.slice(start, end + 1) : whole.subarray(start, end + 1)
  return new HttpResult('content', 206, part, {
    ...offered,
    'content-range': `bytes ${start}-${end}/${size}`,
  })
}

/** The one range of bytes that is asked for. Several ranges, another unit and a malformed header are ignored. */
function rangeOf(header: string | undefined, size: number): parseRange.Range | 'outside' | undefined {
  if (header === undefined || !/^bytes=[^,]*$/i.test(header)) return undefined
  // The parser refuses to give more last bytes than there are, where RFC 9110 asks for all of them.
  const lastBytes = Number(/=\s*-(\d+)$/.exec(header)?.[1])
  if (lastBytes > size) return size > 0 ? { start: 0, end: size - 1 } : undefined
  const ranges = parseRange(size, header)
  if (ranges === -1) return 'outside'
  return ranges === -2 ? undefined : ranges[0]
}

/** The problem must not be saved under the file's name, or cached for as long as the file. */
function problem(status: number, detail: string, headers: ResultHeaders): HttpResult {
  const kept = without(/^(?:content-|cache-control$|expires$)/, headers)
  return new HttpResult('problem', status, createProblem(status, detail), kept)
}

function without(names: RegExp, headers: ResultHeaders): ResultHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !names.test(name)))
}
