import type { WarningsAsErrorsOptions } from '../model/options.js'
import { catalogue } from './catalogue.js'
import { withDetails, type Diagnostic } from './diagnostic.js'

/** The first code of each version. A new warning always takes a new code, so that `upTo` can leave it out. */
const FIRST_CODES = { '0.1': 'ME001', '0.2': 'ME038', '0.3': 'ME048' }

/** Turns the warnings that the `warningsAsErrors` option takes in into errors. */
export function withWarningsAsErrors(
  diagnostics: readonly Diagnostic[],
  option: boolean | WarningsAsErrorsOptions = false,
): Diagnostic[] {
  if (!option) return [...diagnostics]
  const { upTo, except = [] } = option === true ? {} : option
  const [, firstLaterCode] =
    Object.entries(FIRST_CODES).find(([version]) => upTo !== undefined && isLater(version, upTo)) ?? []
  const stops = ({ code }: Diagnostic): boolean =>
    code !== catalogue.unsupportedVersion &&
    !except.includes(code) &&
    (firstLaterCode === undefined || code < firstLaterCode)
  return diagnostics.map((found) => (stops(found) ? withDetails(found, { severity: 'error' }) : found))
}

/** Whether a text can stand for `upTo`: a version such as `0.3` or `0.3.1`. */
export function isVersion(text: string): boolean {
  return /^\d+\.\d+(?:\.\d+)?$/.test(text)
}

/** Whether a text is one of the catalogue's codes. */
export function isCode(text: string): boolean {
  return Object.values<string>(catalogue).includes(text)
}

function isLater(version: string, than: string): boolean {
  return version.localeCompare(than, 'en', { numeric: true }) > 0
}
