import type { Node } from 'typescript/ast'
import type { Diagnostic } from '../../diagnostics/diagnostic.js'
import { reportLeaks } from '../../startup/describe/return-types.js'
import { Findings, type Compilation } from './compilation.js'
import { initializerOf } from './constants.js'
import type { ClassFacts } from './facts.js'
import { optionValues } from './plugin-options.js'

/**
 * The generator's warnings of members that handlers send beyond their return types. It runs none of the app's code,
 * so it keeps quiet if the source sets `enforceReturnTypes` anywhere. Start-up knows the options, and warns too.
 */
export function checkLeaks({ source }: Compilation, served: readonly ClassFacts[]): Diagnostic[] {
  const findings = new Findings(source)
  for (const { name: className, handlers, bind } of served) {
    for (const { key, leaks } of handlers.concat(bind ?? []))
      if (leaks[0]) reportLeaks(findings.at(leaks[0].node, { className, member: key }), leaks)
  }
  const mayBeTrue = (value: Node): boolean =>
    initializerOf(source, value).kind !== source.ast.SyntaxKind.FalseKeyword
  const isEnforced =
    findings.diagnostics.length > 0 && optionValues(source, 'enforceReturnTypes').some(mayBeTrue)
  return isEnforced ? [] : findings.diagnostics
}
