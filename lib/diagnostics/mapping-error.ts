import { counted } from './counted.js'
import { formatDiagnostic, type Diagnostic } from './diagnostic.js'

/** Stops start-up, and holds every mistake that was found. */
export class MappingError extends Error {
  override readonly name = 'MappingError'
  declare readonly diagnostics: readonly Diagnostic[]

  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error')
    const count = counted(errors.length, 'mistake')
    const lines = diagnostics.map((found) => `\n  ${formatDiagnostic(found)}`).join('')
    const cause = errors.find((error) => error.cause !== undefined)?.cause
    super(`The endpoints cannot be mapped: ${count}.${lines}`, cause === undefined ? undefined : { cause })
    // Not enumerable, or a crash would print everything twice.
    Object.defineProperty(this, 'diagnostics', { value: diagnostics })
  }
}

/** Throws if any of the diagnostics is an error. */
export function throwIfErrors(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new MappingError(diagnostics)
}
