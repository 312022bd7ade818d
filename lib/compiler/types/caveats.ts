// Where a response is not exactly its type. Every such place has a caveat, and start-up reports each one.

/** What goes wrong with a part of a response. */
export interface Caveat {
  /** A clause that follows the member's path, with no full stop. */
  readonly problem: string
  readonly fix: string
  /** Whether the value is lost, which happens with or without `enforceReturnTypes`. Otherwise it is not trimmed. */
  readonly isLost?: true
}

const NAME_THE_MEMBERS = 'Write a type with the members to send, or unknown to send the whole value.'

/** For a type that says nothing of its members, such as `ReturnType<typeof load>` where that is `any`. */
export function sentWhole(problem: string): Caveat {
  return { problem, fix: NAME_THE_MEMBERS }
}

export const EMPTY_TYPE: Caveat = {
  problem: 'the type has no members, so it allows any value',
  fix: 'Give it members, or write object or unknown to send the whole value.',
}

export const ERROR_INSIDES: Caveat = {
  problem: "the type has an Error's stack or cause, which shows the server's insides",
  fix: 'Leave that member out, or declare it in your own type if you mean to send it.',
}

export const INHERITED_SIGNATURE: Caveat = {
  problem: 'the type inherits an index signature, which allows every member',
  fix: 'Name the members to send with Pick, or write the index signature in the type itself if you mean it.',
}

export const OMIT_WITH_SIGNATURE: Caveat = {
  problem: 'Omit removes nothing from a type with an index signature',
  fix: 'Name the members to send with Pick, or write Record<string, unknown> to send them all.',
}

export const MADE_FROM_ANY: Caveat = sentWhole(
  'the type is made from any, or from a type that cannot be resolved, so it allows every member',
)

/** For a `toJSON` that returns `any` or the like. */
export function openToJson(type: string): Caveat {
  return {
    problem: `the return type of toJSON in ${type} does not say what it gives`,
    fix: 'Give toJSON a return type, or write a type with the members to send, or unknown to send the whole value.',
  }
}

/** For a schema such as `z.any() as z.ZodType<User>`. */
export function retypedSchema(name: string): Caveat {
  return {
    problem: `the schema ${name} keeps a value whole, though a cast, an annotation or a guard gives it a narrower type`,
    fix: 'Name its members with z.object, or remove that type to send the whole value.',
  }
}

/** For a `Map`, a generator, a promise and the like. */
export function notJson(type: string): Caveat {
  return {
    problem: `JSON cannot hold the contents of ${type}`,
    fix: 'Send a list or a plain object instead, as [...items] and Object.fromEntries(map) make, and await a promise.',
    isLost: true,
  }
}

/** For a returned stream whose items are neither text nor bytes. */
export function objectStream(type: string): Caveat {
  return {
    problem: `${type} is sent as a stream of text or bytes, so its first item fails the request`,
    fix: 'Return Results.lines(items) or Results.events(items).',
    isLost: true,
  }
}
