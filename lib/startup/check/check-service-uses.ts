import type { Class } from '../../model/annotations.js'
import { readsBody } from '../../model/binding-sources.js'
import { valueBindings, type Description, type EndpointDefinition } from '../../model/definition.js'
import { Subject } from '../../reflection/subject.js'
import { serviceOptionsOf, tokenName } from '../../services/registration.js'
import type { ServiceGraph } from '../../services/service-graph.js'
import { takesBodyByConvention } from '../describe/convention.js'

/** Warns of an optional parameter that was meant for the client's data, but whose class makes it a service. */
export function checkIgnoredBodies(endpoints: readonly EndpointDefinition[], graph: ServiceGraph): void {
  for (const endpoint of endpoints) {
    const bindings = valueBindings(endpoint)
    if (bindings.some(({ from }) => readsBody(from))) continue
    for (const binding of bindings) {
      if (binding.from !== 'services' || !binding.isData || graph.find(binding.token!)) continue
      const name = tokenName(binding.token!, graph.describeContext)
      const source = takesBodyByConvention(endpoint.method) ? 'body' : 'query'
      new Subject(endpoint.label, graph.describeContext)
        .part(binding.label, binding.declaration)
        .report(
          'ignoredBody',
          `${name} is a class, so it is taken for an optional service, and the ${source} is not read.`,
          `If the client sends it, mark the parameter @${source === 'body' ? 'FromBody' : 'FromQuery'}(). If it is a service, mark it @FromServices().`,
        )
    }
  }
}

/** Warns of a provider for an endpoint or a module, since those are never taken from the container. */
export function checkIgnoredProviders({ endpoints, modules }: Description, graph: ServiceGraph): void {
  const mapped = [...endpoints, ...modules]
  const isProvided = (type: Class): boolean => {
    // Under another token, the class is a service in its own right.
    const options = serviceOptionsOf(type)
    return graph.isKnown(type) && !(options && 'provides' in options)
  }
  const provided = new Set(
    mapped.flatMap(({ type, isStatic }) => (!isStatic && isProvided(type) ? type : [])),
  )
  if (provided.size === 0) return
  const injected = [
    ...mapped.flatMap(({ constructorParameters }) => constructorParameters),
    ...endpoints.flatMap(valueBindings).filter((binding) => binding.from === 'services'),
    ...graph.all().flatMap(({ dependencies }) => dependencies),
  ]
  for (const type of provided) {
    if (injected.some(({ token }) => token === type)) continue
    Subject.of(type, graph.describeContext).report(
      'ignoredProvider',
      'it is registered as a service, but an endpoint or a module is always constructed from its own class, so that has no effect.',
      'Remove its provider or its @Service. Move what is to be shared or replaced into a service, and take that as a parameter.',
    )
  }
}
