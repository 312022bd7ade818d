import type { ModuleMistakes } from './checks/class-mistakes.js'
import type { ClassSite } from './checks/sites.js'
import type { Verdict } from './checks/verdict.js'
import { annotate } from './records.js'

/** Stands on a class that has a public `map`. */
export type ModuleDecorator = <Target extends Function>(
  target: Target,
  context?: ClassSite,
) => Verdict<ModuleMistakes<Target>>

/**
 * Marks a class whose `map(app)`, instance or static, adds routes by hand to an encapsulated Fastify instance.
 * The class's group, tags and authorization cover those routes.
 */
export function EndpointModule(...args: []): ModuleDecorator {
  return annotate({ kind: 'EndpointModule', args }, EndpointModule) as ModuleDecorator
}
