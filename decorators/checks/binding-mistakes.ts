import type { UnlessOverloaded } from './sites.js'
import type { Mistake } from './verdict.js'

/** A binding gives `Value`. `Reason` is printed if that does not fit. */
export interface Gives<Value, Reason extends string> {
  readonly value: Value
  readonly reason: Reason
}

/** A binding has a name but no schema, so its text is converted by the declared type. */
export type GivesText = 'text'

/** What is wrong with the parameter or property that a binding stands on. Private members cannot be seen. */
export type BindingMistakes<Binding, Target, Key, Index> = Key extends undefined
  ? ParameterMistakes<Binding, ConstructorParametersOf<Target>, Index>
  : Key extends keyof Target
    ? Index extends undefined
      ? // A property's type does not show its initial value, so any property may be left without a value.
        ValueMistakes<Binding, Target[Key], true>
      : UnlessOverloaded<Target[Key], ParameterMistakes<Binding, ParametersOf<Target[Key]>, Index>>
    : never

type ParametersOf<Method> = Method extends (...args: infer Args) => unknown ? Args : unknown[]

// A generic class has `unknown` for its type parameters here, which any value fits.
type ConstructorParametersOf<Type> = Type extends abstract new (...args: infer Args) => unknown
  ? Args
  : unknown[]

type ParameterMistakes<Binding, Args, Index> = `${Index & number}` extends keyof Args
  ? ValueMistakes<
      Binding,
      Args[Index & keyof Args],
      undefined extends Args[Index & keyof Args] ? true : false
    >
  : never

type ValueMistakes<Binding, Declared, MayBeAbsent> =
  Binding extends Gives<infer Value, infer Reason>
    ? [Value] extends [Declared]
      ? never
      : [Value] extends [Declared | undefined]
        ? Absence<MayBeAbsent>
        : Mistake<Reason, { given: Value; declared: Declared }>
    : IsPlain<NonNullable<Declared>> extends false
      ? Mistake<
          'Add a schema: a name alone binds only a plain string, number, boolean, bigint or Date.',
          { declared: Declared }
        >
      : never

type Absence<MayBeAbsent> = MayBeAbsent extends true
  ? never
  : Mistake<'The value may be absent: make the parameter optional, give it a default, or use a schema that requires it.'>

type IsPlain<Type> = 0 extends 1 & Type
  ? true
  : [Type] extends [number]
    ? // Any number is assignable to a numeric enum, but its text is not.
      `${number}` extends `${Type}`
      ? Same<Type, number>
      : false
    : true extends Same<Type, string> | Same<Type, boolean> | Same<Type, bigint> | Same<Type, Date>
      ? true
      : false

type Same<One, Other> = [One, Other] extends [Other, One] ? true : false
