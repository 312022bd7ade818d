import type { FastifyInstance } from 'fastify'
import { changedDependency } from '../../diagnostics/changed-dependency.js'
import { fastifyPrivate } from '../../model/fastify-private.js'

/** An instance and those it is nested in, up to the root. An encapsulated instance inherits from its parent. */
export function scopesAround(instance: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(instance) as Partial<FastifyInstance> | null
  if (parent?.server) return [instance, ...scopesAround(parent as FastifyInstance)]
  if (pluginsOn(instance)[0] === 'fastify') return [instance]
  throw changedDependency(`fastify ${instance.version}`, 'shows which instance a plugin is nested in')
}

/** An instance and all that are nested in it. Only Fastify's private list has those that were made before we came. */
export function scopesWithin(instance: FastifyInstance): FastifyInstance[] {
  const children = fastifyPrivate(instance, 'children')
  return [instance, ...(Array.isArray(children) ? (children as FastifyInstance[]).flatMap(scopesWithin) : [])]
}

/** The name of an instance, and then those of the plugins that were registered on it without a scope of their own. */
export function pluginsOn({ pluginName }: FastifyInstance): string[] {
  return pluginName.split(' -> ')
}
