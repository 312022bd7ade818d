// Prepares a schema for zod's interpreter, with the guards that untrusted input needs.
import { INVALID, type $ZodType } from 'zod/v4/core'
import type { Reader } from '../invalid.js'
import { rewriter, withChildren, withRun, type Rewrite } from '../rewrite.js'
import { childrenOf, contains, defOf } from '../structure.js'
import { revisitedIn } from '../unions/revisits.js'
import { withBoundedIssues } from './bounded-issues.js'
import { compileReader } from './compiled-reader.js'
import { withFirstMatch } from './first-match.js'
import { withLengthFirst } from './length-first.js'
import { withOwnMerge } from './merged-intersection.js'
import { remembered } from './remembered.js'
import { notingDrops, type Guard } from './reshaping.js'
import { standIn } from './stand-in.js'
import { withOwnKeysOnly, withTrailingItems } from './typescript-forms.js'
import { runsUserCode, withHandledChecks, withKeptError } from './user-code.js'

/** The schema with its guards. With `notesDrops`, it also notes the members that are dropped before a transform. */
export function withGuards(root: $ZodType, notesDrops = false): $ZodType {
  return rewriter(guardFor(revisitedIn(root), notesDrops), callBack)(root)
}

/** The guarded schema, in which the parts that run no user code are still read by compiled code. */
export function withCompiledParts(root: $ZodType, notesDrops: boolean): $ZodType {
  if (!contains(root, runsUserCode)) return withGuards(root, notesDrops)
  const revisited = revisitedIn(root)
  const guard = guardFor(revisited, notesDrops)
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

function guardFor(revisited: ReadonlySet<$ZodType>, notesDrops: boolean): Guard {
  const guardChildren = notesDrops ? notingDrops(withGuardedChildren) : withGuardedChildren
  return (original, rewrite) => {
    const inner = guardChildren(withHandledChecks(original), rewrite)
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
