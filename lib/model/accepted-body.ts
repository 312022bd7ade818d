import type { $ZodType } from 'zod/v4/core'
import type { UploadOptions } from './options.js'

/**
 * How a body's bytes become a value. `parser` is the app's own content type parser, and `bytes` is for an endpoint
 * that has only `@RawBody()`.
 */
export type BodyFormat = 'json' | 'urlencoded' | 'multipart' | 'text' | 'file' | 'parser' | 'bytes'

/** One media type that an endpoint reads. */
export interface AcceptedType {
  /** In lower case and with no parameters. It may be a range, such as `image/*` or `application/*+json`. */
  readonly mediaType: string
  readonly format: BodyFormat
  /** It is read, but left out of the document and of messages. */
  readonly isUnlisted?: boolean
}

/** What an endpoint accepts as its body. Parsing, binding, the checks and the document all read this. */
export interface AcceptedBody {
  /** A request is read by the first that it matches. */
  readonly types: readonly AcceptedType[]
  /** Absent if the endpoint has only `@RawBody()`. */
  readonly schema: $ZodType | undefined
  /** What becomes of a member of a JSON body that the schema lacks. */
  readonly unknownMembers: 'drop' | 'refuse'
  /** Whether a parameter has `@RawBody()`. */
  readonly keepsBytes: boolean
  /** The plugin's `uploads`, with `@Uploads` merged in. */
  readonly uploads: UploadOptions
}

export const URLENCODED = 'application/x-www-form-urlencoded'
export const MULTIPART = 'multipart/form-data'
/** What a body or a file with no Content-Type is taken to be (RFC 9110, section 8.3). */
export const OCTET_STREAM = 'application/octet-stream'

/** Whether a media type is a given one, or lies in a given range. */
export function isInRange(mediaType: string, range: string): boolean {
  if (mediaType === range) return true
  const star = range.indexOf('/*')
  if (star === -1) return false
  const hasType = range.startsWith('*/') || mediaType.startsWith(range.slice(0, star + 1))
  return hasType && mediaType.endsWith(range.slice(star + 2))
}

/** Whether a media type, in lower case and with no parameters, is a kind of JSON. */
export function isJsonMediaType(mediaType: string): boolean {
  return mediaType === 'application/json' || mediaType.endsWith('+json')
}

/** How an endpoint reads a request of this media type, if it does. */
export function acceptedTypeOf({ types }: AcceptedBody, mediaType = OCTET_STREAM): AcceptedType | undefined {
  return types.find((type) => isInRange(mediaType, type.mediaType))
}

/** The types that the document and messages name. */
export function listedTypes({ types }: AcceptedBody): AcceptedType[] {
  return types.filter(({ isUnlisted }) => !isUnlisted)
}

/** Whether a format gives named text fields. */
export function isForm(format: BodyFormat | undefined): boolean {
  return format === 'urlencoded' || format === 'multipart'
}

/** Whether a body may be a file or hold some, so that the `uploads` limits apply to it. */
export function hasUploads(body: AcceptedBody | undefined): body is AcceptedBody {
  return !!body?.types.some(({ format }) => format === 'multipart' || format === 'file')
}

/** Whether a body may be written to a temporary file. */
export function usesTempDir(body: AcceptedBody | undefined): boolean {
  return hasUploads(body) && !!body.uploads.tempDir
}
