import type { ClassMethods, ClassSite, HandlerOf, InstanceOf } from './sites.js'
import type { Mistake } from './verdict.js'

/** A verb on a class needs a handler. */
export type VerbMistakes<Target, Where> = Where extends ClassSite
  ? Missing<Target, HandlerOf<Target>, 'A verb on a class needs a public handle or handleAsync method.'>
  : never

/** A module needs `map`. */
export type ModuleMistakes<Target> = Missing<
  Target,
  ClassMethods<Target, 'map'>,
  '@EndpointModule needs a public map(app) method, instance or static.'
>

/** A binder needs `bind`. */
export type BinderMistakes<Target> = Missing<
  Target,
  InstanceOf<Target> extends { bind: Function } ? Function : never,
  '@Binder needs a public bind method.'
>

/** A service must fit the class that it stands in for. */
export type ServiceMistakes<Target, Token> = Token extends string | symbol
  ? never
  : unknown extends InstanceOf<Target>
    ? never
    : InstanceOf<Target> extends InstanceOf<Token>
      ? never
      : Mistake<'This class does not fit the token that it provides.', { token: InstanceOf<Token> }>

type Missing<Target, Methods, Reason extends string> = [Methods] extends [never]
  ? unknown extends InstanceOf<Target>
    ? never
    : Mistake<Reason>
  : never
