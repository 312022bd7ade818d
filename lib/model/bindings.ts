import type { $ZodType } from 'zod/v4/core'
import type { Class } from './annotations.js'
import { isSourceKind, type BindingSource } from './binding-sources.js'
import type { Declaration } from './declaration.js'
import type { ServiceToken } from './providers.js'

/** The parts of a request that arrive as named text. */
export type TextSource = BindingSource<'text'>

/** A value read from the request's text: the one called `name`, or with no name an object of them. */
export interface TextBinding {
  readonly from: TextSource
  readonly label: string
  readonly name: string | undefined
  readonly schema: $ZodType
}

/** The body's value, or the form. It is optional if the schema accepts `undefined`. */
export interface BodyBinding {
  readonly from: BindingSource<'body'>
  readonly label: string
  readonly schema: $ZodType
  /** The `contentType` of `@FromBody`, in lower case and with no parameters. */
  readonly contentTypes: readonly string[] | undefined
}

/** The exact bytes of the body. */
export interface BytesBinding {
  readonly from: BindingSource<'bytes'>
  readonly label: string
}

/** A service. With no token, the parameter keeps its default. */
export interface ServiceBinding {
  readonly from: 'services'
  readonly label: string
  readonly token: ServiceToken | undefined
  readonly optional: boolean
  /** The parameter or property. A factory's dependencies have none. */
  readonly declaration?: Declaration | undefined
  /** See `CompiledParameter`. */
  readonly isData?: boolean | undefined
}

/** The value of a binder. */
export interface BinderBinding {
  readonly from: 'binder'
  readonly label: string
  readonly token: Class
  /** The parameter or property. A factory's dependencies have none. */
  readonly declaration?: Declaration | undefined
}

/** What the service graph fills. */
export type Dependency = ServiceBinding | BinderBinding

/** Something that every request has, or the `use` of a binder. */
export interface RequestBinding {
  readonly from: BindingSource<'request' | 'use'>
  readonly label: string
}

/** Where one value comes from. `label` names it in messages: `parameter 2 (id)`. */
export type ValueBinding = TextBinding | BodyBinding | BytesBinding | Dependency | RequestBinding

/** An `@AsParameters` instance. */
export interface ObjectBinding {
  readonly from: 'parameters'
  readonly label: string
  readonly type: Class
  readonly properties: readonly { readonly key: string | symbol; readonly binding: ValueBinding }[]
}

/** Where one of a handler's arguments comes from. */
export type Binding = ValueBinding | ObjectBinding

/** A handler or a `bind`. */
interface WithParameters {
  readonly parameters: readonly Binding[]
  readonly binders?: readonly WithParameters[]
}

/** The bindings of a handler and then of its binders, with `@AsParameters` objects opened up. */
export function valueBindings({ parameters, binders = [] }: WithParameters): readonly ValueBinding[] {
  if (binders.length === 0 && parameters.every((parameter) => parameter.from !== 'parameters'))
    return parameters
  const values: ValueBinding[] = []
  for (const parameter of parameters) {
    if (parameter.from !== 'parameters') values.push(parameter)
    else for (const { binding } of parameter.properties) values.push(binding)
  }
  for (const binder of binders) values.push(...valueBindings(binder))
  return values
}

/** Whether a binding is a service or the value of a binder. */
export function isDependency(binding: Binding): binding is Dependency {
  return binding.from === 'services' || binding.from === 'binder'
}

/** Whether a binding reads the request's body by a schema. */
export function isBodyBinding(binding: Binding): binding is BodyBinding {
  return isSourceKind(binding.from, 'body')
}

/** Whether a binding reads the route, the query, a header or a cookie. */
export function isTextBinding(binding: Binding): binding is TextBinding {
  return isSourceKind(binding.from, 'text')
}
