import type { Node } from 'typescript/ast'
import type { Source } from '../source/source.js'

/** Does some work on an endpoint's types. Whatever that throws is a fault of ours, and says where it arose. */
export function namingCrash<Result>(source: Source, node: Node, label: string, work: () => Result): Result {
  try {
    return work()
  } catch (cause) {
    const { file, line } = source.locationOf(node)
    const message = `The compiler failed on the types of ${label} (${file}:${line}): ${String(cause)}`
    // `withSource` takes a TypeError for a release of TypeScript whose API has changed.
    throw cause instanceof TypeError ? new TypeError(message, { cause }) : new Error(message, { cause })
  }
}
