/** Stands on a class, as a legacy or a standard decorator. */
export type OnClass = (
  target: abstract new (...args: never[]) => unknown,
  context?: ClassDecoratorContext,
) => void

/** Stands on a class or a method, as a legacy or a standard decorator. */
export type OnClassOrMethod = (
  target: object,
  key?: string | symbol | DecoratorContext,
  descriptor?: PropertyDescriptor,
) => void

/** Stands on a parameter, or on a property of an `@AsParameters` class. */
export type OnAnyValue = (target: object, key: string | symbol | undefined, index?: number) => void
