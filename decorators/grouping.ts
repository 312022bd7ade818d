import type { GroupOptions } from '../lib/describe/group-options.js'
import { annotate } from './records.js'
import type { OnClass, OnClassOrMethod } from './targets.js'

/**
 * Puts endpoints under a prefix, or in a group whose options they share.
 *
 * @example \@EndpointGroup('api/v1/users')
 */
export function EndpointGroup(...args: [group: string | GroupOptions]): OnClassOrMethod {
  return annotate({ kind: 'EndpointGroup', args })
}

/** Marks a class whose `map(app)`, instance or static, adds routes by hand. */
export function EndpointModule(...args: []): OnClass {
  return annotate({ kind: 'EndpointModule', args }, EndpointModule)
}

/** Lists endpoints under these names in the document. */
export function Tags(...names: string[]): OnClassOrMethod {
  return annotate({ kind: 'Tags', args: names })
}

/** Serves endpoints, but leaves them out of the document. */
export function Hidden(...args: []): OnClassOrMethod {
  return annotate({ kind: 'Hidden', args })
}

/**
 * Maps endpoints only if the condition holds at start-up.
 *
 * @example \@EnabledWhen(() => process.env.NODE_ENV !== 'production')
 */
export function EnabledWhen(...args: [condition: () => boolean]): OnClassOrMethod {
  return annotate({ kind: 'EnabledWhen', args })
}
