import type { $ZodType } from 'zod/v4/core'
import { limits } from '../../model/limits.js'
import { isRefusal, refusal, validationRefusal, type Refusal } from '../../results/refusal.js'
import { ignoresKey } from '../../schemas/form-keys.js'
import type { JsonText } from '../../schemas/json-text.js'
import { invalidText, type Charset } from './charsets.js'

export type FormValue = string | File | JsonText

/** A form by its keys as they were sent. It has no prototype, and a repeated key holds a list. */
export type FormFields = Record<string, FormValue | FormValue[]>

/** Browsers fill a hidden field of this name with the charset of the form. */
export const charsetField = '_charset_'

export function emptyForm(): FormFields {
  return Object.create(null) as FormFields
}

export function addField(fields: FormFields, name: string, value: FormValue): void {
  const earlier = fields[name]
  if (earlier === undefined) fields[name] = value
  else if (Array.isArray(earlier)) earlier.push(value)
  else fields[name] = [earlier, value]
}

/** Decodes text that belongs to the field at `path`, or refuses the form. */
export function decodeField(bytes: Buffer, charset: Charset, path: string, what = 'The value'): string {
  const text = charset.decode(bytes)
  if (text !== undefined) return text
  throw validationRefusal([
    { in: 'form', path: path.slice(0, 200), message: `${what} ${invalidText(charset)}` },
  ])
}

/** Passes on the failure to read a field, unless it is the client's and the form has no use for that field. */
export function rethrowIfRead(error: unknown, form: $ZodType | undefined, key: string): undefined {
  if (!isRefusal(error) || !form || !ignoresKey(form, key)) throw error
}

/** The bytes that percent-encoded text stands for. A sign that starts no escape stands for itself. */
export function percentDecode(latin1: string, sign = '%'): Buffer {
  const signCode = sign.charCodeAt(0)
  const bytes = Buffer.from(latin1, 'latin1')
  let length = 0
  for (let index = 0; index < bytes.length; index++) {
    const escaped =
      bytes[index] === signCode ? hexDigit(bytes[index + 1]) * 16 + hexDigit(bytes[index + 2]) : -1
    bytes[length++] = escaped >= 0 ? escaped : bytes[index]!
    if (escaped >= 0) index += 2
  }
  return bytes.subarray(0, length)
}

export function tooManyFields(): Refusal {
  return refusal('too-large', `The form has more than the limit of ${limits.keys} fields.`)
}

function hexDigit(code = 0): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30
  const lowerCase = code | 0x20
  return lowerCase >= 0x61 && lowerCase <= 0x66 ? lowerCase - 0x57 : NaN
}
