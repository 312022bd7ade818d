import { recordOf } from '../../../decorators/records.js'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import type { Class } from '../../model/annotations.js'
import type { EndpointDefinition } from '../../model/definition.js'
import { REGENERATE, UNREADABLE } from '../../reflection/binding-targets.js'
import { Subject, type DescribeContext } from '../../reflection/subject.js'

const GENERATE_OR_READ =
  'Run `fastify-endpoints generate` before the build; or start from .ts source with TypeScript 7 installed, ' +
  'and without `compiler: false`.'

/** The app's own endpoints whose return types have not been read. A package's are not the app's to generate. */
export function withUnreadReturnTypes(
  endpoints: readonly EndpointDefinition[],
  { compiled }: DescribeContext,
): EndpointDefinition[] {
  return endpoints.filter(({ type }) => !compiled.get(type)?.enforceable && !isFromPackage(type))
}

/** Finds the endpoints that `enforceReturnTypes` would leave untrimmed without a word. */
export function checkReturnTypes(
  endpoints: readonly EndpointDefinition[],
  describeContext: DescribeContext,
): void {
  const { compiled, unreadable, diagnostics } = describeContext
  const unread = withUnreadReturnTypes(endpoints, describeContext)
  if (unread.length === 0) return
  if (unread.some(({ type }) => compiled.has(type))) {
    diagnostics.push(
      unenforceable('the generated file is from a release that could not enforce them', REGENERATE),
    )
  } else if (endpoints.every(({ type }) => !compiled.has(type) && !unreadable?.has(type))) {
    diagnostics.push(unenforceable('neither the source nor a generated file gives them', GENERATE_OR_READ))
  } else {
    // If other classes were read, an unread endpoint that declares its responses is not reported.
    for (const { type, member } of unread.filter(({ responses }) =>
      responses.every(({ status }) => status >= 400),
    )) {
      const problem =
        'the compiler has not read its return type, so "enforceReturnTypes" cannot trim its answers.'
      const fix = unreadable?.has(type)
        ? `Declare its answers with @Produces. ${UNREADABLE}`
        : 'Run `fastify-endpoints generate`. If that does not read the class, declare its answers with @Produces.'
      Subject.of(type, describeContext, member).report('unenforceableReturnType', problem, fix)
    }
  }
}

function unenforceable(reason: string, fix: string): Diagnostic {
  const problem = `The option "enforceReturnTypes" needs the handlers' return types, but ${reason}.`
  return diagnostic('unenforceableReturnType', problem, fix)
}

function isFromPackage(type: Class): boolean {
  return /[\\/]node_modules[\\/]/.test(recordOf(type)?.file ?? '')
}
