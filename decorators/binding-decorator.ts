import type { BindingMistakes, Gives, GivesText } from './checks/binding-mistakes.js'
import type { Verdict } from './checks/verdict.js'

/** Stands on a parameter, or on a property of an `@AsParameters` class, that `Value` fits. */
export type BindingDecorator<Value, Source extends string = 'schema'> = <
  Target extends object,
  Key extends string | symbol | undefined,
  Index extends number | undefined = undefined,
>(
  target: Target,
  key: Key,
  index?: Index,
) => Verdict<BindingMistakes<Gives<Value, ReasonFor<Source>>, Target, Key, Index>>

/** Stands on a plain string, number, boolean, bigint or `Date`. Its type argument is optional, and changes nothing. */
export type TextDecorator<_Presence extends 'required' | 'optional' = 'required'> = <
  Target extends object,
  Key extends string | symbol | undefined,
  Index extends number | undefined = undefined,
>(
  target: Target,
  key: Key,
  index?: Index,
) => Verdict<BindingMistakes<GivesText, Target, Key, Index>>

/** Stands on any parameter or property, whose type says what to bind. */
export type InferredDecorator = (target: object, key: string | symbol | undefined, index?: number) => void

type ReasonFor<Source extends string> = Source extends 'user'
  ? 'The user does not fit the declared type. Declare Principal, and augment that interface with your fields.'
  : `The ${Source} does not fit the declared type.`
