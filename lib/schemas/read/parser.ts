// Runs a schema on a request's value. Compiled code reads valid input, where it gives the same as zod's
// interpreter. Otherwise the interpreter runs, once, with the guards that untrusted input needs.
import { INVALID, type $ZodType, type ParsePayload } from 'zod/v4/core'
import type { Reader } from '../invalid.js'
import { rewriter, withChildren, withRun, type Rewrite } from '../rewrite.js'
import { childrenOf, contains, defOf } from '../structure.js'
import { uncompiledContext } from '../uncompiled.js'
import { revisitedIn } from '../unions/revisits.js'
import { withTypeTwins } from '../unions/type-twins.js'
import { withBoundedIssues } from './bounded-issues.js'
import { compileReader } from './compiled-reader.js'
import { corrected } from './corrections.js'
import { withFirstMatch } from './first-match.js'
import { withLengthFirst } from './length-first.js'
import { withOwnMerge } from './merged-intersection.js'
import { errorMapFor, invalidFrom, type Wire } from './messages.js'
import { remembered } from './remembered.js'
import { standIn } from './stand-in.js'
import { withOwnKeysOnly, withTrailingItems } from './typescript-forms.js'
import { runsUserCode, withHandledChecks, withKeptError, type GuardedContext } from './user-code.js'

/** A reader for a schema that already takes its input as it arrives. */
export function createParser(given: $ZodType, wire: Wire): Reader {
  const schema = prepared(given)
  const compiled = compileReader(schema)
  if (compiled === undefined) return interpret(withCompiledParts(schema), wire)
  let explain: Reader | undefined
  return (input) => {
    const value = compiled(input)
    return value === INVALID ? (explain ??= interpret(withGuards(schema), wire))(input) : value
  }
}

/** The same reader, with no compiled code. */
export function createInterpreter(schema: $ZodType, wire: Wire): Reader {
  return interpret(withGuards(prepared(schema)), wire)
}

function prepared(schema: $ZodType): $ZodType {
  return withTypeTwins(corrected(schema), 'input')
}

function withGuards(root: $ZodType): $ZodType {
  return rewriter(guardFor(revisitedIn(root)), callBack)(root)
}

/** The guarded schema, in which the parts that run no user code are still read by compiled code. */
function withCompiledParts(root: $ZodType): $ZodType {
  if (!contains(root, runsUserCode)) return withGuards(root)
  const revisited = revisitedIn(root)
  const guard = guardFor(revisited)
  const guarded = rewriter(guard, callBack)
  return rewriter((schema, rewrite) => {
    // A compiled part would forget its results at the end of each call.
    if (contains(schema, (part) => runsUserCode(part) || revisited.has(part))) return guard(schema, rewrite)
    return childrenOf(schema).length > 0 ? compiledFirst(schema, guarded(schema)) : guarded(schema)
  }, callBack)(root)
}

function callBack(original: $ZodType, rewritten: () => $ZodType): $ZodType {
  let target: $ZodType | undefined
  return withRun(standIn(original), (payload, context) => (target ??= rewritten())._zod.run(payload, context))
}

function compiledFirst(schema: $ZodType, guarded: $ZodType): $ZodType {
  let compiled: Reader | undefined
  return withRun(guarded, (payload, context) => {
    const value = (compiled ??= compileReader(schema) ?? (() => INVALID))(payload.value)
    if (value === INVALID) return guarded._zod.run(payload, context)
    payload.value = value
    return payload
  })
}

function interpret(guarded: $ZodType, wire: Wire): Reader {
  const error = errorMapFor(wire)
  const finish = ({ value, issues }: ParsePayload, { thrown }: GuardedContext): unknown => {
    if (thrown) throw thrown.error
    return issues.length === 0 ? value : invalidFrom(issues, error)
  }
  return (value) => {
    // With `async` neither true nor false, zod makes a promise only when user code returns one.
    const context: GuardedContext = uncompiledContext(error)
    const result = guarded._zod.run({ value, issues: [] }, context)
    return result instanceof Promise
      ? result.then((settled) => finish(settled, context))
      : finish(result, context)
  }
}

function guardFor(revisited: ReadonlySet<$ZodType>): (original: $ZodType, rewrite: Rewrite) => $ZodType {
  return (original, rewrite) => {
    const inner = withGuardedChildren(withHandledChecks(original), rewrite)
    const schema = runsUserCode(original) ? withKeptError(inner) : inner
    return revisited.has(original) ? remembered(schema) : schema
  }
}

function withGuardedChildren(schema: $ZodType, rewrite: Rewrite): $ZodType {
  const def = defOf(schema)
  switch (def.type) {
    case 'array':
      return withLengthFirst(withBoundedIssues(schema, rewrite))
    case 'tuple':
      return withTrailingItems(withBoundedIssues(schema, rewrite))
    case 'record':
      return withOwnKeysOnly(withBoundedIssues(schema, rewrite), rewrite(def.keyType))
    case 'object':
      return withBoundedIssues(schema, rewrite)
    case 'union': {
      const union = withChildren(schema, rewrite)
      return def.inclusive === false ? union : withFirstMatch(union, schema)
    }
    case 'intersection':
      return withOwnMerge(withChildren(schema, rewrite))
    default:
      return withChildren(schema, rewrite)
  }
}
