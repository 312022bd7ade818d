// A large API has tens of thousands of schemas, and one process uses few of them. So the generated ones wait.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'
import { childrenOf, defOf } from './structure.js'

const deferredShapes = new WeakSet<object>()

/**
 * `z.object`, with members that are made when they are first needed. The compiler writes it only where they are
 * plain JSON at every depth, with none of the app's own schemas, so start-up has nothing to check in them.
 */
export function object<Shape extends z.ZodRawShape>(members: () => Shape): z.ZodObject<Shape> {
  let shape: Shape | undefined
  const get = (): Shape => (shape ??= members())
  deferredShapes.add(get)
  const def = Object.defineProperty({ type: 'object' }, 'shape', {
    get,
    enumerable: true,
    configurable: true,
  })
  return new z.ZodObject(def as z.core.$ZodObjectDef<Shape>) as z.ZodObject<Shape>
}

/** Whether a schema was made by `object`, or is a copy that has the same members. */
export function isDeferred(schema: $ZodType): boolean {
  // oxlint-disable-next-line typescript/unbound-method -- it is only looked up
  const get = Object.getOwnPropertyDescriptor(defOf(schema), 'shape')?.get
  return get !== undefined && deferredShapes.has(get)
}

/** The schemas directly inside one, less the deferred members. A walk at start-up uses this, so that it makes none. */
export function childrenToCheck(schema: $ZodType): readonly $ZodType[] {
  const def = defOf(schema)
  if (def.type !== 'object' || !isDeferred(schema)) return childrenOf(schema)
  return def.catchall ? [def.catchall] : []
}
