// zod's compiler, for the schemas where its code gives the same as our interpreter.
import * as z from 'zod'
import { config, INVALID, type $ZodType } from 'zod/v4/core'
import { checksOf, ownTestOf, type Check } from '../checks.js'
import type { Reader } from '../invalid.js'
import { isWorthRemembering, Memo } from '../memo.js'
import { isOverlappingUnion } from '../overlapping-union.js'
import { rewriter, withChildren, withDef } from '../rewrite.js'
import { childrenOf, contains, defOf, kindOf, type DefOf } from '../structure.js'
import { chooserOf, NO_FIT } from '../unions/choose.js'
import { revisitedIn } from '../unions/revisits.js'
import { compileFn } from '../zod-compiler.js'
import { standIn } from './stand-in.js'
import { isTypeScriptForm } from './typescript-forms.js'
import { runsUserCode } from './user-code.js'

/** Compiled code repeats a shared schema at each use, so nesting can make it huge. */
const MOST_COMPILED_SCHEMAS = 2000

/** A reader that gives the value or zod's `INVALID`, if the schema can be compiled. */
export function compileReader(root: $ZodType): Reader | undefined {
  // User code would run again when a failure is explained.
  if (config().jitless || contains(root, runsUserCode) || contains(root, isTypeScriptForm)) return undefined
  try {
    return isSmall(root) && !contains(root, needsOurCode) ? compileWhole(root) : compileInParts(root)
  } catch {
    // zod cannot compile it, or the process forbids generated code.
    return undefined
  }
}

/** A recursive schema never is. */
function isSmall(root: $ZodType): boolean {
  const parts = [root]
  for (const schema of parts) if (parts.push(...childrenOf(schema)) > MOST_COMPILED_SCHEMAS) return false
  return true
}

function needsOurCode(schema: $ZodType): boolean {
  return isOverlappingUnion(defOf(schema)) || kindOf(schema) === 'lazy' || checksOf(schema).some(ownTestOf)
}

function compileWhole(schema: $ZodType): Reader {
  const compiled = isSmall(schema) ? compileFn(schema) : undefined
  if (!compiled?.definite) throw new Error('It is too large, or zod would hand a part to its interpreter.')
  return compiled
}

/** Compiles what zod can, as functions that call ours for the rest: recursion, overlapping unions and own rules. */
function compileInParts(root: $ZodType): Reader {
  const revisited = revisitedIn(root)
  const memo = new Memo()
  const links: (() => void)[] = []
  const readers = new Map<$ZodType, Reader>()
  const readerOf = (schema: $ZodType): Reader =>
    readers.get(schema) ?? readers.set(schema, compileWhole(schema)).get(schema)!

  const compilable = rewriter(
    (original, rewrite) => {
      const def = defOf(original)
      let schema = withCompilableChecks(withChildren(original, rewrite))
      if (def.type === 'union' && isOverlappingUnion(def)) {
        const read = tryingEveryOption(def, childrenOf(schema).map(readerOf), memo)
        schema = calling(read, original, schema._zod.def.checks)
      }
      return revisited.has(original) ? calling(remembering(readerOf(schema), memo), original) : schema
    },
    (original, rewritten) => {
      let read: Reader
      links.push(() => (read = readerOf(rewritten())))
      return calling((value) => read(value), original)
    },
  )
  const read = readerOf(compilable(root))
  for (const link of links) link()
  return (value) => {
    try {
      return read(value)
    } finally {
      memo.clear()
    }
  }
}

/** A schema that zod compiles into a call of `read`. It is of no use for messages. */
function calling(read: Reader, original: $ZodType, checks: readonly Check[] = []): $ZodType {
  return standIn(original, [z.overwrite(read), compilableCheck((result) => result !== INVALID), ...checks])
}

function withCompilableChecks(schema: $ZodType): $ZodType {
  const { checks = [] } = schema._zod.def
  return checks.some(ownTestOf) ? withDef(schema, { checks: checks.map(asCompilable) }) : schema
}

function asCompilable(check: Check): Check {
  const test = ownTestOf(check)
  return test ? compilableCheck(test) : check
}

/** zod takes a refinement for code that may wait or throw, and a format's function for a plain test of any value. */
function compilableCheck(test: (value: unknown) => boolean): Check {
  return z.stringFormat('test', test)
}

/** zod's own code would stop at the first option that fits. */
function tryingEveryOption(def: DefOf<'union'>, readers: readonly Reader[], memo: Memo): Reader {
  const choose = chooserOf(def)
  return (value) => {
    const choice = choose(value, memo)
    while (choice.option !== undefined) {
      const result = readers[choice.option]!(value)
      choice.take(result === INVALID ? NO_FIT : result)
    }
    return choice.result === NO_FIT ? INVALID : choice.result
  }
}

function remembering(read: Reader, memo: Memo): Reader {
  return (value) => {
    if (!isWorthRemembering(value)) return read(value)
    const known = memo.tableOf(read)
    let result = known.get(value)
    if (result === undefined) known.set(value, (result = read(value)))
    return result
  }
}
