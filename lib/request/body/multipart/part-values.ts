// Parts are decoded when the form has ended, since `_charset_` may come after them.
import type { $ZodType } from 'zod/v4/core'
import { JsonText } from '../../../schemas/json-text.js'
import type { ByteList } from '../byte-list.js'
import { charsetNamed, markedEncoding, utf8, withoutMark, type Charset } from '../charsets.js'
import { fileNameOf, parameterOf, type Decode } from '../disposition.js'
import {
  addField,
  charsetField,
  decodeField,
  emptyForm,
  percentDecode,
  rethrowIfRead,
} from '../form-fields.js'
import type { FormFields, FormValue } from '../form-fields.js'
import { Upload } from '../upload.js'
import type { FormPart } from './form-part.js'

/** A part that has come to its end. */
export interface ReadPart {
  readonly part: FormPart
  readonly content: ByteList | Upload
}

/** Decodes the parts. `declared` is the charset in the request's own Content-Type. */
export async function fieldsOf(
  parts: readonly ReadPart[],
  declared: string | undefined,
  form: $ZodType,
): Promise<FormFields> {
  const charset = charsetNamed(declared || announcedCharset(parts) || undefined)
  const fields = emptyForm()
  for (const { part, content } of parts) {
    let name = part.label
    try {
      name = parameterOf(part.disposition, 'name', charset, decoding(part, 'The name'))
      if (content instanceof Upload) {
        const fileName = fileNameOf(part.disposition, charset, decoding(part, 'The file name'))
        addField(fields, name, await content.toFile(fileName, part.type))
      } else addField(fields, name, valueOf(part, content.join(), name, charset))
    } catch (error) {
      rethrowIfRead(error, form, name)
    }
  }
  return fields
}

function announcedCharset(parts: readonly ReadPart[]): string | undefined {
  const content = parts.find(({ part }) => part.label === charsetField)?.content
  return content instanceof Upload ? undefined : content?.join().toString('latin1')
}

function decoding({ label }: FormPart, what: string): Decode {
  return (bytes, charset) => decodeField(bytes, charset, label, what)
}

function valueOf(part: FormPart, sent: Buffer, name: string, formCharset: Charset): FormValue {
  if (sent.length === 0) return ''
  const bytes = part.isQuotedPrintable ? unquote(sent) : sent
  const label = markedEncoding(bytes) ?? part.parameters.get('charset')
  const isJson = part.kind !== 'text'
  const text = withoutMark(
    decodeField(bytes, label ? charsetNamed(label) : isJson ? utf8 : formCharset, name),
  )
  if (part.kind === 'json-scalar') return stringIn(text) ?? text
  return isJson ? new JsonText(text) : text
}

/** The string that JSON text holds, if it holds one. */
function stringIn(json: string): string | undefined {
  try {
    return /^\s*"/.test(json) ? (JSON.parse(json) as string) : undefined
  } catch {
    return undefined
  }
}

/** Quoted-printable escapes a byte as `=E2`, and ends a line in `=` to join it to the next. */
function unquote(bytes: Buffer): Buffer {
  return percentDecode(bytes.toString('latin1').replace(/=[ \t]*\r?\n/g, ''), '=')
}
