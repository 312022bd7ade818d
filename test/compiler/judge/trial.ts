// Tries cases on the library, and compares what it does with tsc's verdicts.
import { isDeepStrictEqual } from 'node:util'
import type { Test } from 'tap'
import { compilerOptions, Project } from '../project.js'
import type { Case } from './cases.js'
import type { Fault } from './faults.js'
import { endpointsOf, serve, type Direction, type Endpoint, type Outcome } from './served.js'
import { HIDDEN } from './values.js'
import { verdictsOn, type Verdict } from './verdicts.js'

export async function trial(t: Test, cases: readonly Case[]) {
  const project = new Project(t, {
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, noUnusedLocals: false },
      include: ['features'],
    }),
  })
  const verdicts = await verdictsOn(project, cases)
  const endpoints = endpointsOf([...verdicts.keys()])
  const { served, warned, typeErrors, send } = await serve(t, project, endpoints)

  const all = [...verdicts.values()].flat()
  const counts = {
    types: verdicts.size,
    endpoints: endpoints.length,
    refused: endpoints.length - served.length,
    warned: warned.size,
    values: all.length,
    unclear: all.filter(({ kind }) => kind === 'unclear').length,
    fits: 0,
    misfits: 0,
    trimmed: 0,
  }
  const faults: Fault[] = []
  for (const endpoint of served) {
    const { of, direction, name } = endpoint
    if (typeErrors.has(name))
      faults.push({ of, problem: 'The generated file does not compile.', actual: typeErrors.get(name) })
    for (const [index, value] of of.values.entries()) {
      const verdict = verdicts.get(of)![index]!
      const outcome = await send(endpoint, value)
      if (JSON.stringify(outcome).includes(HIDDEN))
        faults.push({ of, problem: 'The answer has what a toJSON hides.', value, actual: outcome })
      if (verdict.kind === 'unclear' || !isPromised(endpoint, verdict)) continue
      counts[verdict.kind]++
      const expected = verdict.kind === 'fits' ? verdict.declared : undefined
      if (expected && JSON.stringify(expected) !== JSON.stringify(value)) counts.trimmed++
      const problem = problemOf(direction, verdict, outcome, warned.has(name))
      if (problem)
        faults.push({ of, problem: `The ${direction} ${problem}.`, value, expected, actual: outcome })
    }
  }
  return { counts, faults }
}

/** Whether the manual promises what tsc's verdict implies. It has these exceptions. */
function isPromised({ of, direction }: Endpoint, verdict: Verdict) {
  // A request's `Record<number, T>` refuses other keys, and does not drop them.
  if (direction === 'request') return verdict.kind !== 'fits' || !verdict.hasStrayKey
  // An answer may lack an `unknown`, as JSON leaves out `undefined`. What a `toJSON` gives is trimmed, but not checked.
  return verdict.kind === 'fits' || !/unknown|toJSON/.test([of.type, ...of.declarations].join())
}

function problemOf(direction: Direction, verdict: Verdict, { status, passed }: Outcome, isWarned: boolean) {
  const mayLeak = direction === 'answer' && isWarned
  if (verdict.kind !== 'fits') {
    const isRefused = status === (direction === 'request' ? 400 : 500)
    return isRefused || mayLeak ? undefined : 'does not have the type, and was not refused'
  }
  if (status >= 300) return 'has the type, and was refused'
  if (!holds(passed, verdict.declared)) return 'lost or changed a declared member'
  return mayLeak || isDeepStrictEqual(passed, verdict.declared) ? undefined : 'kept an undeclared member'
}

/** Whether `whole` has all that `part` has. */
function holds(whole: unknown, part: unknown): boolean {
  if (typeof whole !== 'object' || typeof part !== 'object' || !whole || !part) return whole === part
  return Object.entries(part).every(([key, member]) => holds(Reflect.get(whole, key), member))
}
