import type { Declaration } from '../model/declaration.js'
import { handlerDeclaration, type EndpointDefinition, type ModuleDefinition } from '../model/definition.js'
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
  /** Where the class, member or parameter is written, if that is known. */
  readonly location?: SourceLocation
  /** The error behind it, such as the one a file threw on import. */
  readonly cause?: unknown
}

/** What a diagnostic may have beside its texts. */
export interface DiagnosticDetails extends Partial<Pick<Diagnostic, 'severity' | 'location' | 'cause'>> {
  /** What it is about. Code compares this, and never the message. */
  readonly declaration?: Declaration | undefined
}

// Kept beside the diagnostics, whose own fields are public.
const declarations = new WeakMap<Diagnostic, Declaration>()

/** Makes a diagnostic. `problem` names the class, member and parameter; both texts are whole sentences. */
export function diagnostic(
  mistake: Mistake,
  problem: string,
  fix: string,
  details: DiagnosticDetails = {},
): Diagnostic {
  const severity = warnings.has(mistake) ? 'warning' : 'error'
  return withDetails({ code: catalogue[mistake], severity, message: `${problem} ${fix}`, fix }, details)
}

/** A copy of a diagnostic with further details. Unlike a spread, it keeps the declaration. */
export function withDetails(
  found: Diagnostic,
  { declaration = declarationOf(found), ...fields }: DiagnosticDetails,
): Diagnostic {
  const copy = { ...found, ...fields }
  if (declaration) declarations.set(copy, declaration)
  return copy
}

/** The diagnostics, as those of an endpoint's or a module's handler. */
export function aboutHandler(
  mapped: EndpointDefinition | ModuleDefinition,
  diagnostics: readonly Diagnostic[],
): Diagnostic[] {
  return diagnostics.map((found) => withDetails(found, { declaration: handlerDeclaration(mapped) }))
}

/** The class, member or parameter that a diagnostic is about, if it is about one. */
export function declarationOf(found: Diagnostic): Declaration | undefined {
  return declarations.get(found)
}

/** One line for a terminal or a log. */
export function formatDiagnostic({ location, severity, code, message }: Diagnostic): string {
  const place = location ? `${location.file}:${location.line}:${location.column} ` : ''
  return `${place}${severity} ${code}: ${message}`
}
