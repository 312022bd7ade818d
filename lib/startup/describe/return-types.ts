import type { CompiledHandler, CompiledLeak, CompiledResponse } from '../../model/compiled.js'
import type { Answerer, EndpointDefinition } from '../../model/definition.js'
import { statusOf, valueStatus } from '../../model/responses.js'
import { Subject, type DescribeContext } from '../../reflection/subject.js'
import { lostRulesIn } from '../../schemas/lost-rule-marks.js'
import { enforcedResponses, isOpenStatus, isRefusedStatus } from './enforced-responses.js'
import { reportCaveats } from './response-caveats.js'

const MEMBERS_SHOWN = 20

/** Enforces an endpoint's written return type, or else warns of the members that it sends beyond that type. */
export function withReturnType(
  endpoint: EndpointDefinition,
  isEnforced: boolean,
  describeContext: DescribeContext,
): EndpointDefinition {
  const { type, member, isStatic } = endpoint
  const entry = describeContext.compiled.get(type)
  const handler = (isStatic ? entry?.staticHandlers : entry?.handlers)?.[member]
  return withReturnsOf(handler, endpoint, isEnforced, () => Subject.of(type, describeContext, member))
}

/** The same for a handler or a binder, with what the compiler read from it. */
export function withReturnsOf<Given extends Answerer>(
  handler: CompiledHandler | undefined,
  answerer: Given,
  isEnforced: boolean,
  subject: () => Subject,
): Given {
  const { responses } = answerer
  const { returns = [], hasReturnType = false } = handler ?? {}
  // Where `@Produces` gives the body, the return type says nothing.
  const decisive = returns.filter((returned) => isOpenStatus(responses, statusOf(returned, responses)))
  reportCaveats(subject, decisive, isEnforced && hasReturnType)
  if (!handler || !hasReturnType) return answerer
  if (!isEnforced) {
    const leaks = (handler.leaks ?? []).filter(
      ({ status = valueStatus(responses) }) =>
        isOpenStatus(responses, status) && !isRefusedStatus(responses, status),
    )
    if (leaks.length > 0) reportLeaks(subject(), leaks)
    return answerer
  }
  for (const reason of new Set(decisive.flatMap(reasonsForLostRules))) {
    const problem = `its return type is enforced without all the rules of its schema: ${reason}.`
    const fix = 'Export the very schema that you mean, and write z.infer of that.'
    subject().report('unreachableSchema', problem, fix, {
      severity: 'warning',
    })
  }
  const enforced = enforcedResponses(responses, returns)
  const inferredResponses = answerer.inferredResponses.map((inferred) => ({
    ...inferred,
    isReturnType: enforced.some(({ status, isReturnType }) => isReturnType && status === inferred.status),
  }))
  const isWithoutJson = handler.returnsNoJson && isOpenStatus(responses, valueStatus(responses))
  const onlyReturns = isWithoutJson ? returns.map(({ body }) => body) : undefined
  return { ...answerer, enforcedResponses: enforced, inferredResponses, onlyReturns }
}

function reasonsForLostRules({ lostRules = [], schema }: CompiledResponse): readonly string[] {
  return schema ? [...lostRules, ...lostRulesIn(schema)] : lostRules
}

/** Warns of the members that a handler sends although its return type lacks them. */
export function reportLeaks(subject: Subject, leaks: readonly Pick<CompiledLeak, 'members'>[]): undefined {
  const members = [...new Set(leaks.flatMap((leak) => leak.members))]
  const more = members.length > MEMBERS_SHOWN ? ` and ${members.length - MEMBERS_SHOWN} more` : ''
  const problem = `it sends ${members.slice(0, MEMBERS_SHOWN).join(', ')}${more}, which its return type lacks.`
  const fix = 'Pass enforceReturnTypes: true to the plugin, or return a copy with only the declared members.'
  return subject.report('leakedMembers', problem, fix)
}
