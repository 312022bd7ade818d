import type { Class } from '../../model/annotations.js'
import type { CompiledHandler } from '../../model/compiled.js'
import type { EndpointDefinition } from '../../model/definition.js'
import { withDeprecation } from '../../model/deprecation.js'
import type { EndpointFilter } from '../../model/filter.js'
import type { UploadOptions } from '../../model/options.js'
import { methodTargets, REGENERATE } from '../../reflection/binding-targets.js'
import {
  argumentsOf,
  classLevel,
  findMethod,
  has,
  memberLevel,
  type Annotations,
} from '../../reflection/lineage.js'
import { nameOf, Subject, type DescribeContext } from '../../reflection/subject.js'
import { constructorBindings } from '../../services/service-binding.js'
import { acceptedBodyOf } from './accepted-body.js'
import { bindingOf } from './bindings.js'
import { envelopeOf } from './envelope.js'
import { filtersOf, inRunningOrder } from './filters.js'
import { unknownMembersOf } from './groups.js'
import { HANDLER_NAMES, type Handler } from './handlers.js'
import { mergedOperations } from './operation-fields.js'
import { place, type AppSettings } from './placement.js'
import { declaredResponses, inferredResponses } from './responses.js'
import { mergedRouteOptions } from './route-options.js'
import { sharedAnswersOf } from './shared-answers.js'
import { checkUploadsUsed, uploadsOf } from './uploads.js'

/** What the plugin's options say to endpoints, beyond what they say to modules. */
export interface EndpointSettings extends AppSettings {
  readonly filters: readonly EndpointFilter[]
  readonly uploads: UploadOptions
}

interface VerbOptions {
  readonly name?: string
  readonly summary?: string
  readonly description?: string
  readonly deprecated?: boolean
}

const VERB_FIELDS: readonly (keyof VerbOptions)[] = ['name', 'summary', 'description', 'deprecated']

// Node runs a longer timer at once.
const LONGEST_TIMEOUT = 2 ** 31 - 1

/** Describes one handler. Gives `undefined` if it is switched off, or too wrong to describe. */
export function describeEndpoint(
  type: Class,
  { verb, member }: Handler,
  settings: EndpointSettings,
  describeContext: DescribeContext,
): EndpointDefinition | undefined {
  const className = nameOf(type, describeContext)
  const subject = Subject.of(type, describeContext, member.key)
  const [path = '', options = {}] = verb.args as [string?, VerbOptions?]
  if (typeof path !== 'string' || (verb.args.length === 1 && verb.args[0] === undefined)) {
    return subject.reject('its path', verb.args[0], 'a string')
  }
  if (typeof options !== 'object' || options === null) {
    return subject.reject("its verb's second argument", options, `{ ${VERB_FIELDS.join(', ')} }`)
  }
  subject.rejectUnknownFields('its verb', options, VERB_FIELDS)
  const placement = place(type, member, path, settings, subject)
  if (!placement) return undefined
  const { levels, layers, route, tags, hidden, authorization } = placement

  const entry = describeContext.compiled.get(type)
  const compiled: CompiledHandler | undefined = (member.isStatic ? entry?.staticHandlers : entry?.handlers)?.[
    member.key
  ]
  if (entry && !compiled)
    return subject.report('staleGeneratedFile', 'it is not in the generated file.', REGENERATE)

  const site = { method: verb.method, route, isOpen: authorization.length === 0 }
  const targets = methodTargets(findMethod(type, member)!, member, compiled?.parameters, subject)
  const responses = declaredResponses(levels, subject)
  const constructorParameters = member.isStatic
    ? []
    : constructorBindings(type, Subject.of(type, describeContext))
  const parameters = targets
    .map((target) => bindingOf(target, site))
    .filter((binding) => binding !== undefined)
  const operation = mergedOperations(layers, subject)
  const name = operation.operationId ?? options.name
  const groups = layers.flatMap((layer) => layer.groups)
  const filters = inRunningOrder([...settings.filters, ...filtersOf(layers, subject)])
  const isHandle = HANDLER_NAMES.includes(member.key)
  const body = acceptedBodyOf(
    parameters,
    {
      uploads: uploadsOf(settings.uploads, levels, subject),
      unknownMembers: unknownMembersOf(groups, subject),
    },
    subject,
  )
  checkUploadsUsed(
    body,
    isHandle ? [classLevel(type), memberLevel(type, member)] : [memberLevel(type, member)],
    subject,
  )
  const deprecated = operation.deprecated ?? options.deprecated ?? compiled?.deprecated ?? false
  return {
    type,
    label: subject.label,
    member: member.key,
    isStatic: member.isStatic,
    method: verb.method,
    route,
    name: name ?? (isHandle ? className : `${className}.${member.key.replace(/(?<=.)Async$/, '')}`),
    hasExplicitName: name !== undefined,
    summary: operation.summary ?? options.summary ?? compiled?.summary,
    description: withDeprecation(
      operation.description ?? options.description ?? compiled?.description,
      deprecated ? compiled?.deprecationReason : undefined,
    ),
    deprecated,
    tags: [...new Set([...tags, ...operation.tags])],
    hidden,
    authorization,
    constructorParameters,
    parameters,
    body,
    binders: [],
    responses,
    inferredResponses: inferredResponses(compiled?.returns ?? [], responses),
    filters,
    sharedAnswers: sharedAnswersOf(filters, groups, subject),
    envelope: envelopeOf(groups, subject),
    timeout: timeoutOf(levels, subject),
    antiforgery: settings.antiforgery && !levels.some((level) => has(level, 'DisableAntiforgery')),
    routeOptions: mergedRouteOptions(levels, subject),
    operationFields: operation.others,
  }
}

function timeoutOf(levels: readonly Annotations[], subject: Subject): number | undefined {
  const innermost = argumentsOf(levels, 'Timeout').at(-1)
  if (!innermost) return undefined
  const [ms] = innermost
  if (typeof ms === 'number' && ms > 0 && ms <= LONGEST_TIMEOUT) return ms
  return subject.reject('the argument of @Timeout', ms, `milliseconds, from 1 to ${LONGEST_TIMEOUT}`)
}
