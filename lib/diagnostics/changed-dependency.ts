import { diagnostic } from './diagnostic.js'
import { MappingError } from './mapping-error.js'

/** The error for a package that no longer does something we rely on. `what` follows the words "no longer". */
export function changedDependency(name: string, version: string, what: string): MappingError {
  const fix = `Upgrade fastify-endpoints, or go back to an earlier ${name}.`
  return new MappingError([diagnostic('changedDependency', `${name} ${version} no longer ${what}.`, fix)])
}
