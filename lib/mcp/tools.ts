import type { Tool as ToolListing } from '@modelcontextprotocol/server'
import { methodName } from '../client/names.js'
import { throwIfErrors } from '../diagnostics/mapping-error.js'
import type { HttpMethod } from '../model/annotations.js'
import { handlerDeclaration, type EndpointDefinition } from '../model/definition.js'
import { summaryOf } from '../openapi/operations/operation.js'
import { withLocations } from '../reflection/locations.js'
import { Subject, type DescribeContext } from '../reflection/subject.js'
import { isHiddenFromTools } from '../startup/check/check-hidden-tools.js'
import { whyNoArgument } from './header-arguments.js'
import { toolArgumentsOf, type ToolHints, type ToolOptions } from './tool-decorator.js'
import { toolInputOf, type ToolInput } from './tool-input.js'
import { toolOptionsOf } from './tool-options.js'
import { mediaTypesOf, outputSchemaOf } from './tool-output.js'

/** An endpoint that is offered as a tool. */
export interface EndpointTool {
  readonly endpoint: EndpointDefinition
  readonly input: ToolInput
  /** The types of image and audio that it is declared to answer with. */
  readonly mediaTypes: readonly string[]
  /** Its entry in `tools/list`. */
  readonly listing: ToolListing
}

// MCP allows more, but model providers refuse a whole list of tools for one name with a dot or past this length.
const LEGAL_NAME = /^[\w-]{1,64}$/

const SAFE: ToolHints = { readOnly: true, idempotent: true, destructive: false }
const REPLACING: ToolHints = { readOnly: false, idempotent: true, destructive: true }
// A POST may do anything, so it claims nothing, and clients assume the worst.
const VERB_HINTS: Partial<Record<HttpMethod, ToolHints>> = {
  GET: SAFE,
  HEAD: SAFE,
  OPTIONS: SAFE,
  PUT: REPLACING,
  DELETE: REPLACING,
  PATCH: { ...REPLACING, idempotent: false },
}

/** The tools among some endpoints, sorted by name. Throws one `MappingError` with every mistake. */
export function toolsOf(
  endpoints: readonly EndpointDefinition[],
  keyHeaders: ReadonlySet<string>,
): Map<string, EndpointTool> {
  const context: DescribeContext = { compiled: new Map(), diagnostics: [] }
  const tools = new Map<string, EndpointTool>()
  for (const endpoint of endpoints) {
    const args = toolArgumentsOf(endpoint)
    if (!args || isHiddenFromTools(endpoint)) continue
    const subject = new Subject(endpoint.label, context, handlerDeclaration(endpoint))
    const tool = describeTool(endpoint, toolOptionsOf(args, subject), keyHeaders, subject)
    const { name } = tool.listing
    const namesake = tools.get(name)?.endpoint
    if (namesake) {
      const problem = `its tool is named "${name}", and so is that of ${namesake.label}.`
      subject.report('duplicateName', problem, 'Give one of them another name with @Tool({ name }).')
    } else tools.set(name, tool)
  }
  throwIfErrors(withLocations(context.diagnostics))
  return new Map([...tools].sort(([a], [b]) => (a < b ? -1 : 1)))
}

function describeTool(
  endpoint: EndpointDefinition,
  options: ToolOptions,
  keyHeaders: ReadonlySet<string>,
  subject: Subject,
): EndpointTool {
  const { method } = endpoint
  const name = options.name ?? methodName(endpoint.name)
  if (!LEGAL_NAME.test(name)) {
    const fix = 'Give @Tool a name of up to 64 ASCII letters, digits, "_" and "-".'
    subject.report('unusableTool', `models do not accept the tool name "${name}".`, fix)
  }
  const refuse = (reason: string, fix: string): void =>
    subject.report('unusableTool', `it cannot be a tool, since ${reason}.`, `${fix}, or remove @Tool.`)
  if (method === 'CONNECT' || method === 'TRACE') refuse(`it answers ${method}`, 'Use another verb')
  const { headers = [] } = options
  for (const header of headers) {
    const reason = whyNoArgument(header, keyHeaders)
    if (!reason) continue
    const problem = `the header "${header}" ${reason}, so it cannot be an argument of its tool.`
    subject.report('unusableTool', problem, 'Remove it from the headers of @Tool.')
  }
  const input = toolInputOf(endpoint, headers, refuse)
  const title = summaryOf(endpoint)
  const hint = (which: keyof ToolHints): boolean | undefined =>
    options.hints?.[which] ?? VERB_HINTS[method]?.[which]
  const listing = {
    name,
    title,
    description: options.description ?? [title, endpoint.description].filter(Boolean).join('\n\n'),
    inputSchema: input.schema,
    outputSchema: outputSchemaOf(endpoint, refuse),
    annotations: {
      readOnlyHint: hint('readOnly'),
      idempotentHint: hint('idempotent'),
      destructiveHint: hint('destructive'),
      openWorldHint: hint('openWorld'),
    },
  }
  return { endpoint, input, mediaTypes: mediaTypesOf(endpoint), listing: listing as ToolListing }
}
