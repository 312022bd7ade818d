import type { FastifyRequest } from 'fastify'
import type { Class } from '../../decorators/annotations.js'
import type { HttpResult } from '../results/http-result.js'

/** An entry of the `errors` option. */
export interface ErrorMapping {
  readonly type: Class
  readonly toResult: (error: never, request: FastifyRequest) => HttpResult | Promise<HttpResult>
}

/**
 * Says how errors of one class, thrown or returned, are answered. The first entry that fits wins.
 *
 * @example mapError(OutOfStock, (error) => Results.problem({ status: 422, detail: error.message }))
 */
export function mapError<Failure>(
  type: Class<Failure>,
  toResult: (error: Failure, request: FastifyRequest) => HttpResult | Promise<HttpResult>,
): ErrorMapping {
  return { type, toResult }
}
