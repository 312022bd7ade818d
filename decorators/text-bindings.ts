import type { BindingDecorator, InferredDecorator, TextDecorator } from './binding-decorator.js'
import type { OutputOf, Schema } from './checks/schema.js'
import { annotateBinding } from './records.js'

/** Binds the route value that has the parameter's name. The compiler reads its type. */
export function FromRoute(): InferredDecorator
/** Binds a route value to a plain string, number, boolean, bigint or `Date`. */
export function FromRoute(name: string): TextDecorator
/** Binds an object of route values, converted and validated by the schema. */
export function FromRoute<Given extends Schema<object | undefined>>(
  schema: Given,
): BindingDecorator<OutputOf<Given>>
/**
 * Binds one route value, converted and validated by the schema.
 *
 * @example \@FromRoute('id', z.uuid()) id: string
 */
export function FromRoute<Given extends Schema>(
  name: string,
  schema: Given,
): BindingDecorator<OutputOf<Given>>
export function FromRoute(...args: unknown[]): unknown {
  return annotateBinding('FromRoute', args)
}

/** Binds the query value that has the parameter's name. The compiler reads its type. */
export function FromQuery(): InferredDecorator
/** Binds a query value to a plain string, number, boolean, bigint or `Date`. */
export function FromQuery(name: string): TextDecorator
/** Binds an object of query values, converted and validated by the schema. */
export function FromQuery<Given extends Schema<object | undefined>>(
  schema: Given,
): BindingDecorator<OutputOf<Given>>
/**
 * Binds one query value, converted and validated by the schema.
 *
 * @example \@FromQuery('page', z.int().min(1).default(1)) page: number
 */
export function FromQuery<Given extends Schema>(
  name: string,
  schema: Given,
): BindingDecorator<OutputOf<Given>>
export function FromQuery(...args: unknown[]): unknown {
  return annotateBinding('FromQuery', args)
}

/** Binds the header that has the parameter's name. The compiler reads its type. */
export function FromHeader(): InferredDecorator
/** Binds a header to a plain string, number, boolean, bigint or `Date`. */
export function FromHeader(name: string): TextDecorator
/** Binds an object of headers, converted and validated by the schema. */
export function FromHeader<Given extends Schema<object | undefined>>(
  schema: Given,
): BindingDecorator<OutputOf<Given>>
/**
 * Binds one header, converted and validated by the schema.
 *
 * @example \@FromHeader('if-match', z.string()) version: string
 */
export function FromHeader<Given extends Schema>(
  name: string,
  schema: Given,
): BindingDecorator<OutputOf<Given>>
export function FromHeader(...args: unknown[]): unknown {
  return annotateBinding('FromHeader', args)
}

/** Binds the cookie that has the parameter's name. The compiler reads its type. */
export function FromCookie(): InferredDecorator
/** Binds a cookie to a plain string, number, boolean, bigint or `Date`. */
export function FromCookie(name: string): TextDecorator
/**
 * Binds one cookie, converted and validated by the schema.
 *
 * @example \@FromCookie('theme', z.enum(['light', 'dark'])) theme: 'light' | 'dark'
 */
export function FromCookie<Given extends Schema>(
  name: string,
  schema: Given,
): BindingDecorator<OutputOf<Given>>
export function FromCookie(...args: unknown[]): unknown {
  return annotateBinding('FromCookie', args)
}
