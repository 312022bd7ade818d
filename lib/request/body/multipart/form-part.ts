import type { $ZodType } from 'zod/v4/core'
import { isJsonMediaType, OCTET_STREAM } from '../../../model/accepted-body.js'
import { refusal } from '../../../results/refusal.js'
import { fieldsAt, valuesTakenAt } from '../../../schemas/form-keys.js'
import { isPreprocessed } from '../../../schemas/text-style.js'
import type { Disposition } from '../disposition.js'
import { rethrowIfRead } from '../form-fields.js'
import { parseHeader } from '../header-parameters.js'
import { malformed } from './malformed.js'
import type { PartHeaders } from './part-headers.js'

/** What the headers of one part of a form say. */
export interface FormPart {
  /** The parameters of Content-Disposition. */
  readonly disposition: Disposition
  /** The field's name read as UTF-8. The form's real charset is known only at its end. */
  readonly label: string
  /**
   * `json-scalar` is typed as JSON though its field is one value, as Retrofit sends a string. `files` is a
   * `multipart/mixed` part, the older way to send several files for one field.
   */
  readonly kind: 'text' | 'json' | 'json-scalar' | 'file' | 'files'
  readonly type: string | undefined
  /** The parameters of Content-Type. */
  readonly parameters: ReadonlyMap<string, string>
  readonly isQuotedPrintable: boolean
}

/**
 * Reads a part's headers. If they cannot be followed it refuses the form, or gives nothing for a field that nothing
 * reads. A part inside `outer` is a file of that field.
 */
export function describePart(headers: PartHeaders, form: $ZodType, outer?: FormPart): FormPart | undefined {
  const disposition = dispositionOf(headers, outer)
  const label = Buffer.from(disposition.get('name') ?? disposition.get('name*')!, 'latin1').toString()
  try {
    return { disposition, label, ...contentOf(headers, disposition, label, outer ? undefined : form) }
  } catch (error) {
    return rethrowIfRead(error, form, label)
  }
}

/** How a part's content is read. With no `form` to decide, it is a file. */
function contentOf(
  headers: PartHeaders,
  disposition: Disposition,
  label: string,
  form: $ZodType | undefined,
): Omit<FormPart, 'disposition' | 'label'> {
  const contentType = parseHeader(headers.get('content-type') ?? '')
  if (!contentType) throw malformed(`the Content-Type of "${label}" cannot be read`)
  const type = contentType.value || undefined
  const hasFileName = disposition.has('filename') || disposition.has('filename*')
  const kind = form ? kindOf(type, hasFileName, label, form) : 'file'
  const coding = headers.get('content-transfer-encoding')?.trim() ?? 'binary'
  // RFC 7578 deprecates this header, but its own example has quoted-printable text.
  const isQuotedPrintable = (kind === 'text' || kind === 'json-scalar') && /^quoted-printable$/i.test(coding)
  if (!isQuotedPrintable && !/^(?:7bit|8bit|binary)$/i.test(coding)) {
    const message = `"${label}" has Content-Transfer-Encoding "${coding}". Send its bytes as they are.`
    throw refusal('unsupported-media-type', message)
  }
  return { kind, type, parameters: contentType.parameters, isQuotedPrintable }
}

function dispositionOf(headers: PartHeaders, outer: FormPart | undefined): Disposition {
  const header = parseHeader(headers.get('content-disposition') ?? '')
  if (!header) throw malformed("a part's Content-Disposition cannot be read. Write a quote in a name as %22")
  if (outer) {
    const names = [...outer.disposition].filter(([key]) => key.startsWith('name'))
    return new Map([...header.parameters, ...names])
  }
  if (header.value === 'form-data' && (header.parameters.has('name') || header.parameters.has('name*'))) {
    return header.parameters
  }
  throw malformed('a part lacks the header Content-Disposition: form-data; name="..."')
}

/** A file need not have a name (RFC 7578, section 4.2), and a browser gives one to JSON, so the schema decides. */
function kindOf(
  type: string | undefined,
  hasFileName: boolean,
  name: string,
  form: $ZodType,
): FormPart['kind'] {
  if (type === undefined) return hasFileName ? 'file' : 'text'
  const isJson = isJsonMediaType(type)
  if (hasFileName && !isJson) return 'file'
  if (type === 'multipart/mixed') return 'files'
  const takes = valuesTakenAt(form, name)
  if (isJson && takes.has('structure') && !(hasFileName && takes.has('file'))) return 'json'
  const isOneValue = !takes.has('file') && (takes.has('scalar') || !hasFileName)
  if (isJson && isOneValue) return fieldsAt(form, name).some(isPreprocessed) ? 'text' : 'json-scalar'
  if (hasFileName) return 'file'
  if (takes.has('file')) return type === 'text/plain' && takes.has('scalar') ? 'text' : 'file'
  return type === OCTET_STREAM && !takes.has('scalar') ? 'file' : 'text'
}
