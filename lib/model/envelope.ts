import type { FastifyRequest } from 'fastify'
import type { $ZodType } from 'zod/v4/core'

/**
 * What a group puts around every 2xx JSON body. Handlers and filters know nothing of it.
 *
 * @example
 * const envelope: Envelope = {
 *   wrap: (data) => ({ ok: true, data }),
 *   schema: (data) => z.object({ ok: z.boolean(), data }),
 * }
 */
export interface Envelope {
  /** Puts a body in the envelope. The body is as the handler gave it, and is trimmed afterwards. */
  wrap(data: unknown, request: FastifyRequest): unknown
  /** The schema of what `wrap` gives for a body of this schema. It trims the answer, and documents it. */
  schema(data: $ZodType): $ZodType
}
