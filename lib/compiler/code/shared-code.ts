// A large API says the same things many times. Equal expressions become one, which is then evaluated once, and
// printed once where that makes the file shorter.
import { partsOf, withParts, type Code, type Constant } from './code.js'

/** An expression gets a constant if that saves this many characters, so that a small file stays easy to read. */
const WORTH_A_CONSTANT = 500
/** About the length of the name that stands in its place. */
const NAME_LENGTH = 8

/** Makes the function that gives one and the same object for all equal expressions. */
export function interner(): (code: Code) => Code {
  const interned = new Map<Code, Code>()
  const byKey = new Map<string, Code>()
  const ids = new Map<object, number>()
  const idOf = (thing: object): number => ids.get(thing) ?? ids.set(thing, ids.size).get(thing)!

  function labelOf(code: Code): unknown {
    switch (code.kind) {
      case 'literal':
        return `${typeof code.value} ${code.value}`
      case 'object':
        return JSON.stringify(code.fields.map(([name]) => name))
      case 'library':
        return code.name
      case 'call':
        return code.method
      case 'import':
        return idOf(code.reference)
      case 'constant':
        return idOf(code.constant)
      default:
        return ''
    }
  }

  return function intern(code) {
    if (!interned.has(code)) {
      const parts = partsOf(code).map(intern)
      const key = `${code.kind} ${parts.map(idOf).join()} ${labelOf(code) as string}`
      if (!byKey.has(key)) byKey.set(key, withParts(code, parts))
      interned.set(code, byKey.get(key)!)
    }
    return interned.get(code)!
  }
}

/**
 * Gives a constant to each schema or text that is used often enough. The given `constants` are changed to use them,
 * and the result lists all of them in an order in which they can be declared.
 */
export function withSharedConstants(
  constants: readonly Constant[],
  roots: readonly Code[],
): { constants: Constant[]; roots: Code[] } {
  const uses = new Map<Code, number>()
  const count = (code: Code): void => {
    uses.set(code, (uses.get(code) ?? 0) + 1)
    // A call's arguments are printed once if it gets a constant. An object or a list never does.
    if (code.kind === 'call' ? uses.get(code) === 1 : !mustStay(code)) partsOf(code).forEach(count)
  }
  for (const code of [...constants.map((constant) => constant.code), ...roots]) count(code)

  const ordered: Constant[] = []
  const done = new Map<Code, { code: Code; length: number }>()
  const share = (given: Code): { code: Code; length: number } => {
    if (mustStay(given)) return { code: given, length: 40 }
    if (!done.has(given)) {
      const parts = partsOf(given).map(share)
      let code = withParts(
        given,
        parts.map((part) => part.code),
      )
      let length = parts.reduce((sum, part) => sum + part.length + 2, ownLengthOf(given))
      // tsc reads the literal types of an entry's objects and lists, which a constant would lose.
      const mayStandAlone =
        given.kind === 'call' || (given.kind === 'literal' && typeof given.value === 'string')
      if (mayStandAlone && (uses.get(given)! - 1) * (length - NAME_LENGTH) >= WORTH_A_CONSTANT) {
        ordered.push({ name: 'shared', code, isShared: true })
        code = { kind: 'constant', constant: ordered.at(-1)! }
        length = NAME_LENGTH
      }
      done.set(given, { code, length })
    }
    return done.get(given)!
  }
  for (const constant of constants) {
    constant.code = share(constant.code).code
    ordered.push(constant)
  }
  return { roots: roots.map((root) => share(root).code), constants: ordered }
}

/** A function that gives a schema may use a constant that is declared later, or may throw, so nothing leaves it. */
function mustStay(code: Code): boolean {
  return code.kind === 'thunk' && code.result.kind !== 'object'
}

function ownLengthOf(code: Code): number {
  if (code.kind === 'literal') return String(code.value).length
  if (code.kind === 'object') return code.fields.reduce((sum, [name]) => sum + name.length + 2, 0)
  return code.kind === 'call' ? code.method.length : code.kind === 'library' ? code.name.length : NAME_LENGTH
}
