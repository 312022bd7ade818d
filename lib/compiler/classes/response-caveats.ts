// The one way by which the compiler says that an answer is not exactly its type. Start-up reports what is found here.
import type { CompiledCaveat } from '../../model/compiled.js'
import { inspectResponse, type PlacedCaveat } from '../types/response-shapes.js'
import type { Written } from '../types/scope.js'
import { unwrittenAnyIn } from '../types/unwritten-any.js'
import type { ResponseFacts } from './facts.js'
import type { ResponseContext } from './type-responses.js'

/** A response with the caveats of its shape. A type that is not written trims nothing, so only its losses count. */
export function withCaveats({ types, isWritten }: ResponseContext, response: ResponseFacts): ResponseFacts {
  const { shape, caveats = [] } = response
  if (!shape) return response
  const inspection = inspectResponse(shape, types.loosened)
  const found = inspection.caveats.filter(({ isLost }) => isLost || isWritten)
  const isAnything = shape.kind === 'refused' && types.loosened(shape).kind === 'unknown'
  return {
    ...response,
    shape: isAnything ? undefined : shape,
    caveats: [...caveats, ...grouped(found)],
    hasEnforcedForm: inspection.hasEnforcedForm,
  }
}

/** The responses of a body, with a caveat if it only turns out to be `any`, as `ReturnType<typeof load>` may. */
export function withUnwrittenAny(
  { source }: ResponseContext,
  responses: ResponseFacts[],
  body: Written,
): ResponseFacts[] {
  const caveat = unwrittenAnyIn(source, body)
  if (!caveat) return responses
  const caveats = [{ ...caveat, members: [] }]
  const all =
    responses.length > 0 ? responses : [{ status: undefined, body: 'json', shape: undefined } as const]
  return all.map((response) => ({ ...response, caveats }))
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
