// Runs a schema on a request's value. Compiled code reads valid input, where it gives the same as zod's
// interpreter. Otherwise the interpreter runs, once.
import { INVALID, type $ZodType, type ParsePayload } from 'zod/v4/core'
import type { Reader } from '../invalid.js'
import { withLinearTemplates } from '../templates/linear-template.js'
import { uncompiledContext } from '../uncompiled.js'
import { withTypeTwins } from '../unions/type-twins.js'
import { compileReader } from './compiled-reader.js'
import { corrected } from './corrections.js'
import { droppedFrom } from './dropped-members.js'
import { withCompiledParts, withGuards } from './guards.js'
import { readingInstances } from './instances.js'
import { errorMapFor, invalidFrom, withUnknownMembers, type Wire } from './messages.js'
import { reshapingInPipes, type ReshapingContext } from './reshaping.js'
import type { GuardedContext } from './user-code.js'

/** A reader for a schema that already takes its input as it arrives. If `isStrict`, a dropped member is a failure. */
export function createParser(schema: $ZodType, wire: Wire, isStrict = false): Reader {
  return readingInstances(schema, (marked) => compiledFirst(marked, wire, isStrict))
}

/** The same reader, with no compiled code. */
export function createInterpreter(schema: $ZodType, wire: Wire): Reader {
  return readingInstances(schema, (marked) => interpret(withGuards(prepared(marked)), wire, false))
}

function compiledFirst(given: $ZodType, wire: Wire, isStrict: boolean): Reader {
  const schema = prepared(isStrict ? reshapingInPipes(given) : given)
  const compiled = compileReader(schema)
  if (compiled === undefined) return interpret(withCompiledParts(schema, isStrict), wire, isStrict)
  let explain: Reader | undefined
  return (input) => {
    const value = compiled(input)
    if (value === INVALID) return (explain ??= interpret(withGuards(schema), wire, isStrict))(input)
    const dropped = isStrict && droppedFrom(input, value)
    return dropped ? withUnknownMembers([], dropped, errorMapFor(wire)) : value
  }
}

function prepared(schema: $ZodType): $ZodType {
  return withTypeTwins(withLinearTemplates(corrected(schema)), 'input')
}

function interpret(guarded: $ZodType, wire: Wire, isStrict: boolean): Reader {
  const error = errorMapFor(wire)
  return (input) => {
    // With `async` neither true nor false, zod makes a promise only when user code returns one.
    const context: GuardedContext & ReshapingContext = uncompiledContext(error)
    const finish = ({ value, issues }: ParsePayload): unknown => {
      if (context.thrown) throw context.thrown.error
      const dropped = isStrict && droppedFrom(input, value, context.reshaped)
      if (dropped) return withUnknownMembers(invalidFrom(issues, error).issues, dropped, error)
      return issues.length === 0 ? value : invalidFrom(issues, error)
    }
    const result = guarded._zod.run({ value: input, issues: [] }, context)
    return result instanceof Promise ? result.then(finish) : finish(result)
  }
}
