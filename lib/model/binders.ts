import type { Class } from './annotations.js'
import type { HttpResult } from './http-result.js'

declare const MADE_BY: unique symbol
declare const HANDS_ON: unique symbol
declare const GIVES: unique symbol

/** An instance of a `@Binder` class. */
export interface BinderInstance {
  bind(...args: never[]): unknown
}

/** Keeps a binder visible in the type of its value, for the compiler. No value has this member. */
export interface BinderMark<Binder> {
  readonly [MADE_BY]?: Binder
}

/** The binders whose marks a type has. */
export type MarkedBy<Type> = 0 extends 1 & Type
  ? never
  : Type extends unknown
    ? symbol extends keyof Type
      ? never
      : typeof MADE_BY extends keyof Type
        ? NonNullable<Type[typeof MADE_BY & keyof Type]>
        : never
    : never

/** The `use` of a binder that wraps the request. Its optional member tells it from a service that is a function. */
export interface UseFunction<Value> {
  (value: Value): Promise<void>
  readonly [HANDS_ON]?: never
}

/** What a binder gives: the value that it passes to `use`, or else what `bind` returns apart from results and errors. */
export type BinderValue<Binder> = Binder extends { bind(...args: infer Args): infer Returned }
  ? [HandedOn<Args>] extends [never]
    ? WithoutAnswers<Awaited<Returned>>
    : HandedOn<Args>[0]
  : never

// The value is in a tuple, so that no `use` at all differs from a `Use<never>`.
type HandedOn<Args extends unknown[]> = {
  [Index in keyof Args]-?: 0 extends 1 & Args[Index]
    ? never
    : typeof HANDS_ON extends keyof Args[Index]
      ? Args[Index] extends UseFunction<infer Value>
        ? [Value]
        : never
      : never
}[number]

// Any record with a `name` and a `message` fits `Error`, so an error is told by its `stack`.
type WithoutAnswers<Returned> = Returned extends HttpResult
  ? never
  : Returned extends Error
    ? 'stack' extends keyof Returned
      ? never
      : Returned
    : Returned

/** The key under which a `From(B)` holds its binder. Two copies of the package share it. */
export const BINDER: unique symbol = Symbol.for('fastify-endpoints.binder')

/** A `From(B)`, where it stands for the binder's value as a token does for a service. */
export interface BinderToken<Value = unknown> {
  readonly [BINDER]: Class
  readonly [GIVES]?: Value
}

/** Whether a value was made by `From(B)`. */
export function isBinderToken(value: unknown): value is BinderToken {
  return typeof value === 'function' && BINDER in value
}
