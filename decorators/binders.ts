import type { Class } from '../lib/model/annotations.js'
import {
  BINDER,
  type BinderInstance,
  type BinderMark,
  type BinderToken,
  type BinderValue,
  type UseFunction,
} from '../lib/model/binders.js'
import type { BindingDecorator, InferredDecorator } from './binding-decorator.js'
import type { BinderMistakes } from './checks/class-mistakes.js'
import type { ClassSite } from './checks/sites.js'
import type { Verdict } from './checks/verdict.js'
import { annotate, annotateBinding } from './records.js'

/** Stands on a class with a `bind` method. */
export type BinderDecorator = <Target extends Function>(
  target: Target,
  context?: ClassSite,
) => Verdict<BinderMistakes<Target>>

/**
 * Marks a class whose `bind` method makes a parameter from the request. Others take that value as `From<TheClass>`.
 * A result or an error from `bind` is the answer, and the handler does not run.
 *
 * @example
 * \@Binder()
 * export class FoundBooking {
 *   async bind(bookingId: number, bookings: BookingStore) {
 *     return (await bookings.find(bookingId)) ?? Results.notFound()
 *   }
 * }
 */
export function Binder(): BinderDecorator
export function Binder(...args: unknown[]): unknown {
  return annotate({ kind: 'Binder', args }, Binder)
}

/**
 * The value that a binder gives. A plain value is assignable to it, so a unit test needs no binder.
 *
 * @example handle(booking: From<FoundBooking>) {}
 */
export type From<Binder extends BinderInstance> =
  | BinderValue<Binder>
  | (NonNullable<BinderValue<Binder>> & BinderMark<Binder>)

/**
 * Binds a binder's value without the compiler. It is also that value's token, as in `inject: [From(Tenant)]`.
 *
 * @example \@From(FoundBooking) booking: Booking
 */
export function From<Binder extends BinderInstance>(
  binder: Class<Binder>,
): BindingDecorator<BinderValue<Binder>, "binder's value"> & BinderToken<BinderValue<Binder>>
export function From(...args: unknown[]): unknown {
  return Object.assign(annotateBinding('From', args), { [BINDER]: args[0] })
}

/**
 * A parameter of `bind` that makes the binder wrap the request. `use(value)` hands the value on, and settles once the
 * answer is ready but not yet sent. It rejects unless the caller is to get a status below 400.
 *
 * @example
 * bind(database: Database, use: Use<Tx>) {
 *   return database.transaction((tx) => use(tx))
 * }
 */
export type Use<Value = void> = UseFunction<Value>

/** Binds the `use` of a binder that wraps the request, without the compiler. */
export function Use(): InferredDecorator
export function Use(...args: unknown[]): unknown {
  return annotateBinding('Use', args)
}
