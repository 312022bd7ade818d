/** Stands on a method, or on a class for all of its endpoints, as a legacy or a standard decorator. */
export type EndpointDecorator = (
  target: object,
  where?: string | symbol | ClassDecoratorContext | ClassMethodDecoratorContext,
  descriptor?: PropertyDescriptor,
) => void
