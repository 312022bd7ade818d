import { join } from 'node:path'
import * as templates from './startup/templates.js'

/** One way to write the same app. */
export interface Contender {
  readonly name: string
  /** The package whose dependencies it uses. */
  readonly home: string
  /** The compiled module that default-exports its app. */
  readonly app: string
  /** How its large apps are written. */
  readonly template: templates.Template
}

export const BENCH = import.meta.dirname
export const PEERS = join(BENCH, 'peers')

function own(name: string, file: string, template: templates.Template): Contender {
  return { name, home: BENCH, app: join(BENCH, 'dist/apps', file), template }
}

function peer(name: string, file: string, template: templates.Template): Contender {
  return { name, home: PEERS, app: join(PEERS, 'dist/peers', file), template }
}

export const reference = own('hand-written Fastify', 'reference.js', templates.reference)
export const decorated = own('ours, decorated', 'decorated.js', templates.decorated)
export const generated = own('ours, generated', 'generated.js', templates.generated)

export const contenders: readonly Contender[] = [
  reference,
  decorated,
  generated,
  peer('fastify-type-provider-zod', 'type-provider.js', templates.typeProvider),
  peer('fastify-decorators', 'fastify-decorators.js', templates.fastifyDecorators),
  peer('NestJS on Fastify', 'nest.js', templates.nest),
]
