import type { FastifyInstance } from 'fastify'
import type { Render } from '../hand-written/render.js'

/** An instance and those it is nested in, up to the root. An encapsulated instance inherits from its parent. */
export function scopesAround(instance: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(instance) as Partial<FastifyInstance> | null
  return parent?.server ? [instance, ...scopesAround(parent as FastifyInstance)] : [instance]
}

/** Gives the app a `swagger()` by inheritance. With `decorate`, its own @fastify/swagger could not come later. */
export function offerDecorator(root: FastifyInstance, swagger: Render): void {
  const inherited = Object.create(Object.getPrototypeOf(root) as object) as object
  Object.setPrototypeOf(root, Object.assign(inherited, { swagger }))
}

/** The instance on which the app has registered the @fastify/swagger that covers this one. */
export function ownerOfDecorator(instance: FastifyInstance): FastifyInstance | undefined {
  return scopesAround(instance).find((scope) => Object.hasOwn(scope, 'swagger'))
}
