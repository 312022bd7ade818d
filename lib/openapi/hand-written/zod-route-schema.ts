import type { FastifySchema } from 'fastify'
import { toJSONSchema } from 'zod/v4/core'
import { isSchema } from '../../describe/is-schema.js'

/** A route's schema with its zod parts, which a type provider allows, in the form that @fastify/swagger reads. */
export function inJsonSchema(schema: FastifySchema): FastifySchema {
  const { response } = schema
  return { ...converted(schema, 'input'), ...(response ? { response: converted(response, 'output') } : {}) }
}

function converted(parts: object, io: 'input' | 'output'): object {
  const entries = Object.entries(parts).map(([name, part]: [string, unknown]) => [
    name,
    isSchema(part) ? toJSONSchema(part, { io, target: 'draft-7', unrepresentable: 'any' }) : part,
  ])
  return Object.fromEntries(entries) as object
}
