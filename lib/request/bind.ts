import { usesTempDir } from '../model/accepted-body.js'
import {
  isBodyBinding,
  isDependency,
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
import type { Container } from '../services/container.js'
import { planHolder } from '../services/holder.js'
import type { Registration } from '../services/registration.js'
import { currentUser } from './auth/authorize.js'
import { rawBodyOf } from './body/raw-body.js'
import type { Exchange } from './exchange.js'
import { checkQuery } from './query-guard.js'
import { pathOf, planInput } from './read-input.js'

/** Gives a handler's arguments, or the refusal that lists every failure. Returning that is cheaper than throwing it. */
export type Bind = (exchange: Exchange) => Eventual<unknown[] | Error>

type Input = TextBinding | BodyBinding

/** What an endpoint and its binders read from the client, in the order of `Exchange.inputs`. */
export function inputsOf(endpoint: EndpointDefinition): Input[] {
  return valueBindings(endpoint).filter((binding) => isTextBinding(binding) || isBodyBinding(binding))
}

/** Whether an argument has to wait for a binder. */
export function needsBinder(parameter: Binding, container: Container): boolean {
  const dependencies = valueBindings({ parameters: [parameter] }).filter(isDependency)
  return dependencies.some((dependency) => reachesBinder(container.registrationOf(dependency), container))
}

/** Whether a service or a filter class has to wait for a binder. */
export function reachesBinder(registration: Registration | undefined, { graph }: Container): boolean {
  return registration !== undefined && graph.reachOf(registration).some(({ kind }) => kind === 'binder')
}

/**
 * Plans an endpoint's binding. Input is read first, so that a bad request builds no service and runs no binder. The
 * arguments that need a binder are left `undefined`.
 */
export function planBinding(endpoint: EndpointDefinition, container: Container): Bind {
  const inputs = inputsOf(endpoint)
  const steps = endpoint.parameters.map((parameter) =>
    needsBinder(parameter, container) ? () => undefined : planArgument(parameter, inputs, container),
  )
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

/** Plans how one argument of a handler or a binder is made, once the inputs have been read. */
export function planArgument(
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
    case 'binder':
      return planService(container.registrationOf(binding), container)
    // Whoever calls the binder fills it in.
    case 'use':
      return () => undefined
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
    case 'parameters':
      return planHolder(binding, (property) => planArgument(property, inputs, container))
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
    // A value that a binder reads too would be listed twice.
    const earlier = failures.filter((failure) => failure.in === input.from)
    for (const { path: inner, message } of value.issues) {
      const path = name && inner ? `${name}.${inner}` : name || inner
      if (!earlier.some((failure) => failure.path === path && failure.message === message))
        failures.push({ in: input.from, path, message })
    }
  }
  return failures
}
