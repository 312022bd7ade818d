import { catalogue, warnings, type Mistake } from './catalogue.js'

/** A place in a source file; lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string
  readonly line: number
  readonly column: number
}

/** One mistake in an app's declarations. */
export interface Diagnostic {
  /** A stable code such as `ME001`. */
  readonly code: string
  readonly severity: 'error' | 'warning'
  /** What is wrong and where, followed by the fix. */
  readonly message: string
  readonly fix: string
  /** Known where the compiler found the mistake. */
  readonly location?: SourceLocation
  /** The error behind it, such as the one a file threw on import. */
  readonly cause?: unknown
}

/** Makes a diagnostic. `problem` names the class, member and parameter; both texts are whole sentences. */
export function diagnostic(
  mistake: Mistake,
  problem: string,
  fix: string,
  more?: Pick<Diagnostic, 'location' | 'cause'>,
): Diagnostic {
  const severity = warnings.has(mistake) ? 'warning' : 'error'
  return { code: catalogue[mistake], severity, message: `${problem} ${fix}`, fix, ...more }
}

/** One line for a terminal or a log. */
export function formatDiagnostic({ location, severity, code, message }: Diagnostic): string {
  const place = location ? `${location.file}:${location.line}:${location.column} ` : ''
  return `${place}${severity} ${code}: ${message}`
}
