import { derive, everyPartOf, partsOf, type Code } from './code.js'

/**
 * Turns `z.object({ ... })` into `derive.object(() => ({ ... }))` wherever start-up has nothing to check inside: the
 * members lead to none of the app's own values, and to no file. The expressions are changed in place.
 */
export function deferObjects(roots: readonly Code[]): void {
  const toCheck = partsLeadingTo(roots, (part) => part.kind === 'import' || isCallOfZod(part, 'file'))
  const visited = new Set(roots)
  const waiting = new Set<Code>()
  // The objects within a deferred one wait with it, but the constants that they use are declared on their own.
  const wait = (code: Code): void => {
    if (waiting.has(code)) return
    waiting.add(code)
    if (code.kind === 'constant') visited.add(code)
    else partsOf(code).forEach(wait)
  }
  for (const part of visited) {
    if (part.kind === 'constant') visited.add(part.constant.code)
    else if (!isCallOfZod(part, 'object') || toCheck.has(part))
      for (const inner of partsOf(part)) visited.add(inner)
    else {
      wait(part)
      Object.assign(part, derive('object', { kind: 'thunk', result: partsOf(part)[1]! }))
    }
  }
}

/** The expressions that pass `test`, and all that hold one or use a constant that does. */
function partsLeadingTo(roots: readonly Code[], test: (part: Code) => boolean): Set<Code> {
  const users = new Map<Code, Code[]>()
  const parts = [...everyPartOf(roots)]
  for (const part of parts) {
    for (const inner of part.kind === 'constant' ? [part.constant.code] : partsOf(part))
      (users.get(inner) ?? users.set(inner, []).get(inner)!).push(part)
  }
  const found = new Set(parts.filter(test))
  for (const part of found) for (const user of users.get(part) ?? []) found.add(user)
  return found
}

function isCallOfZod(code: Code, method: string): boolean {
  return (
    code.kind === 'call' &&
    code.method === method &&
    code.target.kind === 'library' &&
    code.target.name === 'z'
  )
}
