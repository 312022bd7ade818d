import type { BindingDecoratorName } from './binding-sources.js'

/** A class, abstract ones included. */
export type Class<Instance = unknown> = abstract new (...args: never[]) => Instance

/** The verbs that have a decorator. */
export type HttpMethod =
  | 'GET'
  | 'POST'
  | 'PUT'
  | 'DELETE'
  | 'PATCH'
  | 'HEAD'
  | 'OPTIONS'
  | 'TRACE'
  | 'CONNECT'

/**
 * One decorator on a class or a method. Arguments stay as they were written, unchecked and counted, so that
 * start-up can tell `@Authorize()` from `@Authorize(undefined)`, which a circular import leaves behind.
 */
export type Annotation =
  | { readonly kind: 'verb'; readonly method: HttpMethod; readonly args: readonly unknown[] }
  | { readonly kind: PlainAnnotationKind; readonly args: readonly unknown[] }

/** Every class or method decorator but the verbs, by its name. */
export type PlainAnnotationKind =
  | 'AllowAnonymous'
  | 'Authorize'
  | 'Binder'
  | 'DisableAntiforgery'
  | 'EnabledWhen'
  | 'EndpointGroup'
  | 'EndpointModule'
  | 'Hidden'
  | 'Operation'
  | 'Produces'
  | 'RouteOptions'
  | 'Service'
  | 'Tags'
  | 'Timeout'
  | 'Tool'
  | 'Uploads'
  | 'UseFilters'

/** One decorator on a parameter, or on a property of an `@AsParameters` class. */
export interface BindingAnnotation {
  readonly kind: BindingDecoratorName
  readonly args: readonly unknown[]
  /** The parameter's position; absent on a property. */
  readonly index: number | undefined
}

/** The decorators on one method or property, and on its parameters. */
export interface MemberRecord {
  readonly key: string | symbol
  readonly isStatic: boolean
  /** The method as our first decorator saw it, since another library's may wrap it later. */
  readonly written: unknown
  readonly annotations: Annotation[]
  readonly bindings: BindingAnnotation[]
}

/** Everything written on one class itself, in source order. Base classes have records of their own. */
export interface ClassRecord {
  readonly annotations: Annotation[]
  /** Decorators on constructor parameters. */
  readonly bindings: BindingAnnotation[]
  readonly members: MemberRecord[]
  /** The path or URL of the module that declared the class, where the stack showed it. */
  file: string | undefined
}
