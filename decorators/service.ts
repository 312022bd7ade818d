import type { ServiceOptions } from '../lib/services/providers.js'
import { annotate } from './records.js'
import type { OnClass } from './targets.js'

/** Marks a class as a service. */
export function Service(...args: [options?: ServiceOptions]): OnClass {
  return annotate({ kind: 'Service', args }, Service)
}
