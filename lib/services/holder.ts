import type { ObjectBinding, ValueBinding } from '../model/definition.js'
import { gather, type Eventual } from '../model/eventual.js'

/** Plans how an `@AsParameters` instance is made and filled. */
export function planHolder<Site>(
  { type, properties }: ObjectBinding,
  planValue: (binding: ValueBinding) => (site: Site) => unknown,
): (site: Site) => Eventual<object> {
  const steps = properties.map(({ binding }) => planValue(binding))
  const fill = (values: unknown[]): object => {
    const instance = Reflect.construct(type, []) as Record<string | symbol, unknown>
    // An absent value leaves the property's own default.
    for (const [index, { key }] of properties.entries())
      if (values[index] !== undefined) instance[key] = values[index]
    return instance
  }
  return (site) => {
    const values = gather(steps, site)
    return values instanceof Promise ? values.then(fill) : fill(values)
  }
}
