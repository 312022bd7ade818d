import type { $ZodType } from 'zod/v4/core'
import { annotate } from './records.js'
import type { OnClassOrMethod } from './targets.js'

export interface ProducesOptions {
  readonly description?: string
  readonly contentType?: string
}

/** Declares a response. */
export function Produces(
  ...args: [status: number, schema?: $ZodType, options?: ProducesOptions]
): OnClassOrMethod {
  return annotate({ kind: 'Produces', args })
}
