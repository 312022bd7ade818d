import type { FastifyReply } from 'fastify'
import type { Answerer, EndpointDefinition, ResponseDefinition } from '../model/definition.js'
import type { Envelope } from '../model/envelope.js'
import { emptyStatus, isEmptyAnswer, isJsonType, valueStatus } from '../model/responses.js'
import { itemKindOf, resultKinds, type ItemKind } from '../model/result-kinds.js'
import { stringifyJson } from '../schemas/json-writer.js'
import { acceptsUndefined } from '../schemas/optionality.js'
import { isObjectSchema, isTextSchema } from '../schemas/text-schema.js'
import { itemFormats } from './item-formats.js'
import { trimming } from './serializers.js'

/** What an endpoint's declarations mean for the bodies at one status. */
export interface StatusPlan {
  /** A JSON content type other than the usual one. */
  readonly jsonType: string | undefined
  /** The content type of text, bytes and streams. */
  readonly otherType: string | undefined
  /** Checks a returned string and gives its text; absent where a string goes out as JSON. */
  readonly text: ((body: string) => string) | undefined
  readonly items: (kind: ItemKind) => ItemPlan
  readonly needsBody: boolean
  /** The return type allows an object and no bytes, so a `File` that fits it is data and not a download. */
  readonly isOnlyData: boolean
}

/** How the events or the lines at one status are written. */
export interface ItemPlan {
  readonly contentType: string
  readonly dataText: (data: unknown) => string
}

const unchanged = (body: string): string => body

const UNDECLARED: StatusPlan = {
  jsonType: undefined,
  otherType: undefined,
  text: unchanged,
  items: (kind) => planItems('', kind, []),
  needsBody: false,
  isOnlyData: false,
}

const PLAN = Symbol('fastify-endpoints.responsePlan')

/** Goes in a route's `config`, so that a result given to `reply.send` is held to the endpoint's `@Produces` too. */
export function planConfigOf(endpoint: EndpointDefinition): object {
  let plan: ResponsePlan | undefined
  return { [PLAN]: () => (plan ??= new ResponsePlan(endpoint)) }
}

/** The plan of the route that a reply belongs to. */
export function planOf({ request }: FastifyReply): ResponsePlan {
  return (request.routeOptions.config as { [PLAN]?: () => ResponsePlan })[PLAN]?.() ?? ResponsePlan.none
}

/** How an endpoint's return values become answers. */
export class ResponsePlan {
  /** For answers that no endpoint's declarations govern. */
  static readonly none = new ResponsePlan({ label: '', responses: [], inferredResponses: [] })

  readonly label: string
  readonly envelope: Envelope | undefined
  readonly valueStatus: number
  readonly emptyStatus: number
  private readonly statuses = new Map<number, StatusPlan>()

  constructor({
    label,
    responses,
    enforcedResponses = responses,
    inferredResponses,
    envelope,
  }: Answerer & Partial<Pick<EndpointDefinition, 'envelope'>>) {
    this.envelope = envelope
    this.label = label
    this.valueStatus = valueStatus(responses)
    this.emptyStatus = emptyStatus(responses)
    const mayBeBytes = inferredResponses.some(({ kind }) => kind === 'content')
    for (const { status } of enforcedResponses) {
      this.statuses.set(
        status,
        planStatus(
          label,
          enforcedResponses.filter((response) => response.status === status),
          mayBeBytes,
        ),
      )
    }
  }

  at(status: number): StatusPlan {
    return this.statuses.get(status) ?? UNDECLARED
  }
}

function planStatus(label: string, declared: readonly ResponseDefinition[], mayBeBytes: boolean): StatusPlan {
  const json = declared.find(({ contentType }) => isJsonType(contentType))
  // A return type such as `User | string` lists its text after its JSON, with no content type.
  const isJson = (response: ResponseDefinition): boolean =>
    response === json || (!response.isReturnType && isJsonType(response.contentType))
  // A handler may also write its lines itself, as text or a stream.
  const other =
    declared.find((response) => !isJson(response) && !itemKindOf(response.contentType)) ??
    declared.find(({ contentType }) => itemKindOf(contentType) === 'lines')
  const itemPlans: Partial<Record<ItemKind, ItemPlan>> = {}
  return {
    jsonType: json?.contentType,
    otherType: other?.contentType,
    text: other ? (checkedText(label, other) ?? unchanged) : textAt(label, json),
    items: (kind) => (itemPlans[kind] ??= planItems(label, kind, declared)),
    needsBody: json?.schema !== undefined && !acceptsUndefined(json.schema),
    isOnlyData:
      !mayBeBytes &&
      !other &&
      json?.isReturnType === true &&
      json.schema !== undefined &&
      isObjectSchema(json.schema),
  }
}

/** Items with no schema of their own are held to the JSON schema of their status, so that none escapes trimming. */
function planItems(label: string, kind: ItemKind, declared: readonly ResponseDefinition[]): ItemPlan {
  const { hasPlainText } = itemFormats[kind]
  const own = declared.find(({ contentType }) => itemKindOf(contentType) === kind)
  const response =
    own?.schema || own?.isReturnType ? own : declared.find(({ contentType }) => isJsonType(contentType))
  const contentType = own?.contentType ?? resultKinds[kind].contentType
  if (!response?.schema) return { contentType, dataText: hasPlainText ? textOrJson : stringifyJson }
  const text = hasPlainText ? checkedText(label, response) : undefined
  return { contentType, dataText: text ?? trimming(label, response, response.schema) }
}

function textOrJson(data: unknown): string {
  return typeof data === 'string' ? data : stringifyJson(data)
}

function textAt(label: string, json: ResponseDefinition | undefined): StatusPlan['text'] {
  if (json?.contentType || (json && isEmptyAnswer(json))) return undefined
  return json?.schema ? checkedText(label, json) : unchanged
}

function checkedText(label: string, response: ResponseDefinition): ((body: unknown) => string) | undefined {
  const { schema } = response
  if (!schema || !isTextSchema(schema)) return undefined
  const serialize = trimming(label, response, schema)
  return (body) => JSON.parse(serialize(body)) as string
}
