// The one way by which the compiler says that an answer is not exactly its type. Start-up reports what is found here.
import type { Type } from 'typescript/sync'
import type { CompiledCaveat } from '../../model/compiled.js'
import type { Source } from '../source/source.js'
import { sentWhole } from '../types/caveats.js'
import { surveyResponse, type PlacedCaveat } from '../types/response-shapes.js'
import { unaliased, type Written } from '../types/scope.js'
import type { ResponseFacts } from './facts.js'
import type { ResponseContext } from './type-responses.js'

/** A response with the caveats of its shape. A type that is not written trims nothing, so only its losses count. */
export function withCaveats({ types, isWritten }: ResponseContext, response: ResponseFacts): ResponseFacts {
  const { shape, caveats = [] } = response
  if (!shape) return response
  const survey = surveyResponse(shape, types.loosened)
  const found = survey.caveats.filter(({ isLost }) => isLost || isWritten)
  const isAnything = shape.kind === 'refused' && types.loosened(shape).kind === 'unknown'
  return {
    ...response,
    shape: isAnything ? undefined : shape,
    caveats: [...caveats, ...grouped(found)],
    hasEnforcedForm: survey.hasEnforcedForm,
  }
}

/** The responses of a body, with a caveat if it only turns out to be `any`, as `ReturnType<typeof load>` may. */
export function withUnwrittenAny(
  { source, types }: ResponseContext,
  responses: ResponseFacts[],
  body: Written & { type: Type },
): ResponseFacts[] {
  const { Any, Unknown } = source.api.TypeFlags
  const { node, scope, type } = body
  if (!(type.flags & (Any | Unknown)) || type.isErrorType() || saysAnything(source, body)) return responses
  if (types.written.involvesSchema(node, scope)) return responses
  const problem = `${unaliased(source, body).node.getText()} is ${source.checker.typeToString(type)}`
  const caveats = [{ ...sentWhole(problem), members: [] }]
  const all =
    responses.length > 0 ? responses : [{ status: undefined, body: 'json', shape: undefined } as const]
  return all.map((response) => ({ ...response, caveats }))
}

function saysAnything(source: Source, written: Written): boolean {
  const { ast } = source
  const { node, scope } = unaliased(source, written)
  if (ast.isUnionTypeNode(node))
    return [...node.types].some((option) => saysAnything(source, { node: option, scope }))
  return node.kind === ast.SyntaxKind.AnyKeyword || node.kind === ast.SyntaxKind.UnknownKeyword
}

/** One entry for each problem, with all the members that have it. */
function grouped(caveats: readonly PlacedCaveat[]): CompiledCaveat[] {
  const byProblem = new Map<string, CompiledCaveat>()
  for (const { path, ...caveat } of caveats) {
    const members = new Set([...(byProblem.get(caveat.problem)?.members ?? []), path])
    byProblem.set(caveat.problem, { ...caveat, members: [...members].filter(Boolean) })
  }
  return [...byProblem.values()]
}
