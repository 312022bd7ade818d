import { diagnostic } from './diagnostic.js'
import { MappingError } from './mapping-error.js'

/** The error for a `dependency`, such as "fastify 5.12.0", that has changed. `what` follows the words "no longer". */
export function changedDependency(dependency: string, what: string, cause?: unknown): MappingError {
  const fix = 'Upgrade fastify-endpoints, or go back to an earlier version.'
  return new MappingError([
    diagnostic('changedDependency', `${dependency} no longer ${what}.`, fix, { cause }),
  ])
}

/** Throws that error unless `holds` runs to its end and gives something truthy. */
export function relyOn(dependency: string, what: string, holds: () => unknown): void {
  try {
    if (holds()) return
  } catch (cause) {
    throw changedDependency(dependency, what, cause)
  }
  throw changedDependency(dependency, what)
}
