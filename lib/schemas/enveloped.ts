import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'
import type { Envelope } from '../model/envelope.js'

const ANY_DATA = z.unknown()

// The check, the writer and the document must see one schema, since a component's id belongs to one object.
const made = new WeakMap<Envelope, WeakMap<$ZodType, $ZodType>>()

/** The schema of a body in an envelope. With no `data`, the body may be any JSON. */
export function envelopedSchema(envelope: Envelope, data: $ZodType = ANY_DATA): $ZodType {
  let schemas = made.get(envelope)
  if (!schemas) made.set(envelope, (schemas = new WeakMap()))
  let schema = schemas.get(data)
  if (!schema) schemas.set(data, (schema = envelope.schema(data)))
  return schema
}
