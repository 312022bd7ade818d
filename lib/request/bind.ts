import { usesTempDir } from '../model/accepted-body.js'
import {
  isBodyBinding,
  isTextBinding,
  valueBindings,
  type Binding,
  type BodyBinding,
  type EndpointDefinition,
  type TextBinding,
} from '../model/definition.js'
import { gather, type Eventual } from '../model/eventual.js'
import type { ValidationFailure } from '../model/problem.js'
import { trackAnswer } from '../response/own-answer.js'
import { validationRefusal } from '../results/refusal.js'
import { Invalid } from '../schemas/invalid.js'
import { construct, type Container } from '../services/container.js'
import type { Registration } from '../services/registration.js'
import { currentUser } from './auth/authorize.js'
import { rawBodyOf } from './body/raw-body.js'
import type { Exchange } from './exchange.js'
import { checkQuery } from './query-guard.js'
import { pathOf, planInput } from './read-input.js'

/** Gives a handler's arguments, or the refusal that lists every failure. Returning that is cheaper than throwing it. */
export type Bind = (exchange: Exchange) => Eventual<unknown[] | Error>

type Input = TextBinding | BodyBinding

/** Plans an endpoint's binding. Input is read first, so that a bad request builds no service. */
export function planBinding(endpoint: EndpointDefinition, container: Container): Bind {
  const inputs = valueBindings(endpoint).filter((binding) => isTextBinding(binding) || isBodyBinding(binding))
  const steps = endpoint.parameters.map((parameter) => planArgument(parameter, inputs, container))
  if (inputs.length === 0) return (exchange) => gather(steps, exchange)

  const readers = inputs.map((input) => planInput(input, endpoint))
  const readsQuery = inputs.some(({ from }) => from === 'query')
  const hasTempFiles = usesTempDir(endpoint.body)
  const complete = (values: unknown[], exchange: Exchange): ReturnType<Bind> => {
    if (values.some(isInvalid)) return validationRefusal(failuresOf(inputs, values))
    exchange.inputs = values
    return gather(steps, exchange)
  }
  return (exchange) => {
    // Temporary files are removed with the request's services, so those are held while the handler runs.
    if (hasTempFiles) exchange.scope()
    if (readsQuery) checkQuery(exchange.request.url)
    const values = gather(readers, exchange.request)
    return values instanceof Promise
      ? values.then((read) => complete(read, exchange))
      : complete(values, exchange)
  }
}

/** Plans how a service reaches an endpoint. A singleton was made at start-up, and needs no scope. */
export function planService(
  registration: Registration | undefined,
  container: Container,
): (exchange: Exchange) => unknown {
  if (!registration) return () => undefined
  const resolve = container.resolverOf(registration)
  if (registration.lifetime !== 'singleton') return (exchange) => resolve(exchange.scope())
  const instance = resolve(container.root)
  return () => instance
}

function planArgument(
  binding: Binding,
  inputs: readonly Input[],
  container: Container,
): (exchange: Exchange) => unknown {
  if (isTextBinding(binding) || isBodyBinding(binding)) {
    const position = inputs.indexOf(binding)
    return (exchange) => exchange.inputs![position]
  }
  switch (binding.from) {
    case 'services':
      return planService(container.registrationOf(binding), container)
    case 'rawBody':
      return (exchange) => rawBodyOf(exchange.request)
    case 'user':
      return (exchange) => currentUser(exchange.request)
    case 'signal':
      return (exchange) => exchange.signal()
    // These three reach `resolveService`, so the scope is held for them.
    case 'context':
      return (exchange) => ({ request: exchange.scope().request, reply: trackAnswer(exchange.reply) })
    case 'request':
      return (exchange) => exchange.scope().request
    case 'reply':
      return (exchange) => (exchange.scope(), trackAnswer(exchange.reply))
    case 'parameters': {
      const { type, properties } = binding
      const steps = properties.map((property) => planArgument(property.binding, inputs, container))
      const fill = (values: unknown[]): object => {
        const instance = construct(type, []) as Record<string | symbol, unknown>
        // An absent value leaves the property's own default.
        for (const [index, { key }] of properties.entries())
          if (values[index] !== undefined) instance[key] = values[index]
        return instance
      }
      return (exchange) => {
        const values = gather(steps, exchange)
        return values instanceof Promise ? values.then(fill) : fill(values)
      }
    }
  }
}

function isInvalid(value: unknown): value is Invalid {
  return value instanceof Invalid
}

function failuresOf(inputs: readonly Input[], values: readonly unknown[]): ValidationFailure[] {
  const failures: ValidationFailure[] = []
  for (const [position, input] of inputs.entries()) {
    const value = values[position]
    if (!isInvalid(value)) continue
    const name = pathOf(input)
    for (const { path, message } of value.issues)
      failures.push({ in: input.from, path: name && path ? `${name}.${path}` : name || path, message })
  }
  return failures
}
