import type { FastifyReply, FastifyRequest } from 'fastify'
import type * as z from 'zod'
import type { OutputOf, Schema } from '../../decorators/checks/schema.js'
import type { Principal } from '../model/auth-options.js'
import type { BinderValue, MarkedBy } from '../model/binders.js'
import type { CompiledClass } from '../model/compiled.js'
import type { HttpContext } from '../model/http-context.js'
import type { Unchecked } from '../schemas/derive/parts.js'

// Only `any` fits every parameter.
// oxlint-disable-next-line typescript/no-explicit-any
type Anything = any

interface OfRequest {
  signal: AbortSignal
  context: HttpContext
  request: FastifyRequest<Anything, Anything, Anything, Anything, Anything, Anything, Anything, Anything>
  reply: FastifyReply<Anything, Anything, Anything, Anything, Anything, Anything, Anything, Anything>
  user: Principal
}

/** What start-up would pass for a parameter. */
type Given<Entry> = Entry extends { readonly schema: infer Bound extends Schema }
  ? OutputOf<Bound>
  : Entry extends { readonly token: { readonly prototype: infer Instance } }
    ? Instance
    : Entry extends { readonly kind: infer Kind extends keyof OfRequest }
      ? OfRequest[Kind]
      : Anything

/** A declared type as a schema spells it: an enum is its text, and a member that may be `undefined` may be absent. */
type AsData<Type, Depth extends unknown[] = []> = unknown extends Type
  ? unknown
  : Type extends string
    ? Type | `${Type}`
    : Type extends number | boolean | bigint | Date | Blob | Function | null | undefined
      ? Type
      : // A list that holds itself, as JSON does, would be opened for ever.
        Depth['length'] extends 8
        ? unknown
        : Type extends readonly unknown[]
          ? { readonly [Key in keyof Type]: AsData<Type[Key], [...Depth, 1]> | Absent<Type, Key> }
          : { [Key in keyof Type as undefined extends Type[Key] ? never : Key]: AsData<Type[Key], Depth> } & {
              [Key in keyof Type as undefined extends Type[Key] ? Key : never]?:
                | AsData<Type[Key], Depth>
                | undefined
            }

type Absent<Type, Key extends keyof Type> = undefined extends Type[Key] ? undefined : never

/** A member that was added since would be dropped from every request. */
type HasEveryKey<Value, Declared> = 0 extends 1 & Value
  ? true
  : Exclude<keyof NonNullable<Declared>, number | symbol> extends keyof NonNullable<Value>
    ? true
    : false

/** Without strict null checks, zod's types take every member for optional. */
type Unjudged = undefined extends string ? 'declared' | 'data' : 'declared'

/** A `From<B>` must still name that binder, and a parameter that has become one must not be read from the client. */
type Fits<Entry, Declared> = Entry extends {
  readonly kind: 'binder'
  readonly token: { readonly prototype: infer Binder }
}
  ? [MarkedBy<Declared>] extends [never]
    ? // Only a value that can carry no mark is without one.
      [NonNullable<BinderValue<Binder>>, Declared] extends [never, BinderValue<Binder> | undefined]
      ? true
      : unknown extends BinderValue<Binder> & Declared
        ? true
        : false
    : [Binder] extends [MarkedBy<Declared>]
      ? true
      : false
  : [MarkedBy<Declared>] extends [never]
    ? FitsUnmarked<Entry, Declared>
    : Entry extends { readonly kind: 'declared' }
      ? true
      : false

type FitsUnmarked<Entry, Declared> = Entry extends { readonly kind: Unjudged }
  ? true
  : (Entry extends { readonly optional: true } ? undefined : never) extends Declared
    ? Entry extends { readonly kind: 'value' | 'data' }
      ? (
          [Given<Entry>] extends [Declared] ? true : [Given<Entry>] extends [AsData<Declared>] ? true : false
        ) extends true
        ? Entry extends { readonly kind: 'data' }
          ? HasEveryKey<Given<Entry>, Declared>
          : true
        : false
      : Entry extends { readonly token: string }
        ? NonNullable<Declared> extends object
          ? true
          : false
        : [Given<Entry>] extends [Declared]
          ? true
          : false
    : false

/** The names of the parameters that no longer fit, or the complaint about their number. */
type Misfits<Entries, Declared extends readonly unknown[]> = Entries extends readonly {
  readonly name: string
}[]
  ? number extends Declared['length']
    ? never
    : Entries['length'] extends Required<Declared>['length']
      ? {
          [Index in keyof Entries]: Fits<Entries[Index], Declared[Index & keyof Declared]> extends true
            ? never
            : `parameter ${(Entries[Index] & { name: string })['name']}`
        }[number]
      : 'the number of parameters'
  : never

type HandlerMisfits<Handlers, Owner> = {
  [Key in keyof Handlers & keyof Owner & string]: Owner[Key] extends (...args: infer Declared) => unknown
    ? Handlers[Key] extends { readonly parameters: infer Entries }
      ? `${Misfits<Entries, Declared>} of ${Key}`
      : never
    : never
}[keyof Handlers & keyof Owner & string]

type Field<Entry, Key, Otherwise> = Key extends keyof Entry ? Entry[Key] : Otherwise

type PropertyMisfits<Property, Owner> = Property extends {
  readonly name: infer Name extends keyof Owner & string
}
  ? Fits<Property, Owner[Name] | undefined> extends true
    ? never
    : `property ${Name}`
  : never

type ClassMisfits<Entry extends LooseEntry> =
  | HandlerMisfits<Field<Entry, 'handlers', unknown>, Entry['type']['prototype']>
  | HandlerMisfits<{ bind: Field<Entry, 'bind', unknown> }, Entry['type']['prototype']>
  | HandlerMisfits<Field<Entry, 'staticHandlers', unknown>, Entry['type']>
  | (Entry extends { readonly properties: readonly (infer Property)[] }
      ? PropertyMisfits<Property, Entry['type']['prototype']>
      : never)
  | (Entry['type'] extends abstract new (...args: infer Declared) => unknown
      ? `${Misfits<Field<Entry, 'constructorParameters', unknown>, Declared>} of the constructor`
      : never)

// A class with a private constructor is a token too, though it does not fit `Class`.
interface LooseEntry {
  readonly compiled: 1
  readonly type: { readonly prototype: unknown }
  readonly [field: string]: unknown
}

type Verdict<Misfit extends string> = [Misfit] extends [never]
  ? unknown
  : { readonly type: `Run fastify-endpoints generate: ${Misfit} has changed` }

/** Gives the entry back. It is here for tsc, which fails once the class's parameters no longer fit the entry. */
export function checked<const Entry extends LooseEntry>(
  entry: Entry & NoInfer<Verdict<ClassMisfits<Entry>>>,
): CompiledClass {
  return entry as unknown as CompiledClass
}

/** Gives a schema whose output tsc cannot compare with the declared type, such as a `z.input` or a brand. */
export function unchecked(schema: z.core.$ZodType): Unchecked {
  return schema as Unchecked
}
