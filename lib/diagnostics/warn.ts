import type { FastifyBaseLogger } from 'fastify'
import { formatDiagnostic, type Diagnostic } from './diagnostic.js'

/** Logs warnings. */
export function warn(diagnostics: readonly Diagnostic[], log: FastifyBaseLogger): void {
  for (const warning of diagnostics) {
    // An app has no logger unless it asks for one, and a warning is meant to be seen.
    if (log.level) log.warn(formatDiagnostic(warning))
    else process.emitWarning(warning.message, { type: 'FastifyEndpointsWarning', code: warning.code })
  }
}
