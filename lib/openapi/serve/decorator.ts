import Fastify, { type FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import type { Render } from '../hand-written/render.js'

/** Takes the place of @fastify/swagger where a plugin, such as its UI, asks that it be registered. */
export const swaggerStandIn = fastifyPlugin(async () => {}, { name: '@fastify/swagger' })

/** Gives the app a `swagger()` through its prototype. `decorate` would make a later @fastify/swagger of the app fail. */
export function offerDecorator(root: FastifyInstance, swagger: Render): void {
  const inherited = Object.create(Object.getPrototypeOf(root) as object) as object
  Object.setPrototypeOf(root, Object.assign(inherited, { swagger }))
}

/** Whether the app has registered @fastify/swagger on this very scope, under its default decorator. */
export function hasAppSwagger(scope: FastifyInstance): boolean {
  return Object.hasOwn(scope, 'swagger')
}

/**
 * The decorators of those `instances` of @fastify/swagger on a scope that have another `decorator` name. Nothing
 * records that name. So they are the decorators of the right form, if there are just as many. No other may be called.
 */
export function renamedDecorators(scope: FastifyInstance, instances: number): Render[] | undefined {
  if (instances === 0) return []
  const undecorated = Fastify()
  const found = Object.entries(Object.getOwnPropertyDescriptors(scope))
    .map(([key, { value }]): unknown => !(key in undecorated) && value)
    .filter((value): value is Render => typeof value === 'function' && 'prototype' in value)
    .filter(({ name, length }) => length === 1 && (name === '' || name === 'swagger'))
  return found.length === instances ? found : undefined
}
