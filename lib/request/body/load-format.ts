import type { BodyFormat } from '../../model/accepted-body.js'
import type { OpenBody } from './body-format.js'

/** An app loads only the formats that its endpoints read. */
export const loadFormat: Readonly<Record<Exclude<BodyFormat, 'bytes'>, () => Promise<OpenBody>>> = {
  json: async () => (await import('./json.js')).openJson,
  urlencoded: async () => (await import('./urlencoded.js')).openUrlencoded,
  multipart: async () => (await import('./multipart/multipart.js')).openMultipart,
  text: async () => (await import('./text.js')).openText,
  file: async () => (await import('./file.js')).openFile,
  parser: async () => (await import('./app-parser.js')).openForAppParser,
}
