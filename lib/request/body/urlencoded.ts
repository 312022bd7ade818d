import { isAscii } from 'node:buffer'
import type { $ZodType } from 'zod/v4/core'
import { limits } from '../../model/limits.js'
import { buffered, type OpenBody } from './body-format.js'
import { charsetNamed, decodeBody, evidentEncoding, utf8, type Charset } from './charsets.js'
import {
  addField,
  charsetField,
  decodeField,
  emptyForm,
  percentDecode,
  rethrowIfRead,
  tooManyFields,
} from './form-fields.js'
import type { FormFields } from './form-fields.js'
import { charsetOf } from './header-parameters.js'

const CHARSET_PAIR = new RegExp(`(?:^|&)${charsetField}=([^&]*)`)
const lineBreaks = [...Buffer.from('\r\n')]
const blanks = [...Buffer.from('\r\n\t ')]

/** Reads an `application/x-www-form-urlencoded` body. */
export const openUrlencoded: OpenBody = (request, { body, bodyLimit }) =>
  buffered(request, bodyLimit, (bytes) =>
    parseUrlencoded(bytes, request.headers['content-type'], body?.schema),
  )

function parseUrlencoded(sent: Buffer, contentType: string | undefined, form?: $ZodType): FormFields {
  // A form that was sent from a saved file may be UTF-16 as a whole. Its escapes are still UTF-8.
  const fileEncoding = evidentEncoding(sent)
  const bytes = fileEncoding ? Buffer.from(decodeBody(sent, fileEncoding)) : sent
  const text = bytes.toString('latin1', 0, endOfLastLine(bytes))
  const label = fileEncoding ? undefined : (charsetOf(contentType) ?? announcedCharset(text))
  const charset = charsetNamed(label || undefined)
  return (charset === utf8 && isAscii(bytes) && readAsUtf8(text)) || readAsBytes(text, charset, form)
}

/** Reads a form as browsers write it, with no bytes in between. Gives nothing if an escape is not valid. */
function readAsUtf8(text: string): FormFields | undefined {
  const fields = emptyForm()
  const decode = text.includes('%') ? decodeEscapes : String
  try {
    forEachPair(text.replace(/\+/g, ' '), (name, value) => addField(fields, decode(name), decode(value)))
  } catch (error) {
    if (error instanceof URIError) return undefined
    throw error
  }
  return fields
}

function decodeEscapes(text: string): string {
  return text.includes('%') ? decodeURIComponent(text) : text
}

function readAsBytes(text: string, charset: Charset, form?: $ZodType): FormFields {
  const fields = emptyForm()
  forEachPair(text, (encodedName, encodedValue) => {
    let name: string | undefined
    try {
      name = decodeField(unescape(encodedName), charset, encodedName, 'The name')
      addField(fields, name, decodeField(unescape(encodedValue), charset, name))
    } catch (error) {
      rethrowIfRead(error, form, name ?? unescape(encodedName).toString())
    }
  })
  return fields
}

function announcedCharset(text: string): string | undefined {
  return text.includes(charsetField) ? CHARSET_PAIR.exec(text)?.[1] : undefined
}

/** Visits the pairs as they are in the text, still encoded. */
function forEachPair(text: string, visit: (name: string, value: string) => void): void {
  let count = 0
  let equals = -1
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = indexOrEnd(text, '&', start)
    if (end === start) continue
    if (++count > limits.keys) throw tooManyFields()
    // The last search may have run on into a later pair.
    if (equals < start) equals = indexOrEnd(text, '=', start)
    if (equals < end) visit(text.slice(start, equals), text.slice(equals + 1, end))
    else visit(text.slice(start, end), '')
  }
}

function indexOrEnd(text: string, character: string, from: number): number {
  const index = text.indexOf(character, from)
  return index === -1 ? text.length : index
}

/** Encoders escape line breaks, so bare ones at the end come from a saved file and are no part of the last value. */
function endOfLastLine(bytes: Buffer): number {
  let end = bytes.length
  for (let at = end - 1; blanks.includes(bytes[at] ?? 0); at--) if (lineBreaks.includes(bytes[at]!)) end = at
  return end
}

function unescape(text: string): Buffer {
  return percentDecode(text.replaceAll('+', ' '))
}
