/** A class or method decorator's second argument: a legacy key, a standard context, or nothing. */
export type Site = string | symbol | { readonly kind: 'class' | 'method' } | undefined

/** The second argument of a decorator that stands on a class. */
export type ClassSite = { readonly kind: 'class' } | undefined

/** A class's instances, with `any` for its type parameters; `unknown` if its type does not tell. */
export type InstanceOf<Type> = Type extends { readonly prototype: infer Instance }
  ? unknown extends Instance
    ? Type extends abstract new (...args: never) => infer Made
      ? Made
      : unknown
    : Instance
  : unknown

type MethodsOf<Owner, Name> = Name extends keyof Owner ? Extract<Owner[Name], Function> : never

/** A class's public methods of these names: those of its instances, else its static ones. */
export type ClassMethods<Type, Name> = [MethodsOf<InstanceOf<Type>, Name>] extends [never]
  ? MethodsOf<Type, Name>
  : MethodsOf<InstanceOf<Type>, Name>

/** A class's public `handle` or `handleAsync`. */
export type HandlerOf<Type> = ClassMethods<Type, 'handle' | 'handleAsync'>

/** The handler that a class or method decorator applies to; `never` if there is none, or it is private. */
export type HandlerAt<Target, Where> = Where extends ClassSite
  ? HandlerOf<Target>
  : Where extends object
    ? Target
    : MethodsOf<Target, Where>

/** Drops mistakes found in an overloaded method, since types show only its last overload. */
export type UnlessOverloaded<Method, Mistakes> = [Mistakes] extends [never]
  ? never
  : Method extends (...args: infer Args) => infer Returned
    ? ((...args: Args) => Returned) extends Method
      ? Mistakes
      : never
    : Mistakes
