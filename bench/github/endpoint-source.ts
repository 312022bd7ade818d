// One operation as a feature file. Every type is taken from @octokit/openapi-types, and none is written out.
import type { Operation, Parameter, Payload } from './description.js'

const JSON_TYPE = 'application/json'
/** The names in this API that a parameter cannot have. */
const RESERVED = /^(?:package|protected)$|\W/

/** A parameter of `handle`, and the decorator that it needs if its name and type do not say where it comes from. */
interface Argument {
  readonly variable: string
  readonly type: string
  readonly isRequired: boolean
  readonly decorator?: readonly [name: string, given: string]
}

/** The feature file of an operation. `statement` is its handler's body, and `added` one more optional parameter. */
export function endpointSource(operation: Operation, statement: string, added?: string): string {
  const { operationId, method, tags, parameters = [], requestBody, responses } = operation
  const all = parameters.map(textArgument)
  if (requestBody) all.push(bodyArgument(requestBody, method))
  if (added) all.push({ variable: added, type: 'number', isRequired: false })
  const ordered = [...all.filter((each) => each.isRequired), ...all.filter((each) => !each.isRequired)]
  const results = Object.entries(responses).flatMap(([status, response]) => resultOf(status, response) ?? [])
  const verb = capitalized(method)
  const imported = new Set([verb, 'Results', 'Tags', ...all.flatMap((each) => each.decorator?.[0] ?? [])])

  return `import type { operations } from '@octokit/openapi-types'
import { ${[...imported].join(', ')} } from 'fastify-endpoints'

type Spec = operations['${operationId}']

${commentOf(operation)}
@${verb}('${templateOf(operation)}') @Tags('${tags[0]}')
export class ${operationId
    .split(/[^a-z\d]/i)
    .map(capitalized)
    .join('')} {
  handle(${ordered.map(declarationOf).join(', ')}): ${results.join(' | ') || 'void'} {
    ${statement}
  }
}
`
}

function textArgument({ name, in: source, required = false }: Parameter): Argument {
  const type = `NonNullable<Spec['parameters']['${source}']>['${name}']`
  const plain = { variable: name, type, isRequired: required }
  if (!RESERVED.test(name)) return plain
  const decorator = source === 'path' ? 'FromRoute' : 'FromQuery'
  return { ...plain, variable: `$${name.replace(/\W/g, '')}`, decorator: [decorator, `'${name}'`] }
}

function bodyArgument({ content = {}, required = false }: Payload, method: string): Argument {
  const contentType = Object.keys(content)
  const type = `NonNullable<Spec['requestBody']>['content']['${contentType[0]}']`
  const plain = { variable: 'body', type, isRequired: required }
  switch (contentType[0]) {
    case JSON_TYPE:
      return method === 'delete' ? { ...plain, decorator: ['FromBody', ''] } : plain
    case 'application/octet-stream':
      return { ...plain, type: 'File' }
    default:
      return { ...plain, decorator: ['FromBody', JSON.stringify({ contentType })] }
  }
}

function declarationOf({ variable, type, isRequired, decorator }: Argument): string {
  return `${decorator ? `@${decorator[0]}(${decorator[1]}) ` : ''}${variable}${isRequired ? '' : '?'}: ${type}`
}

/** What a handler returns for a response. Failures are thrown, so they have no place in its type. */
function resultOf(status: string, { content }: Payload): string | undefined {
  if (status === '302') return 'Results.Redirect'
  if (!/^2\d\d$/.test(status)) return undefined
  if (status === '204') return 'Results.NoContent'
  if (!content) return `Results.Json<undefined, ${status}>`
  if (!(JSON_TYPE in content)) return 'Results.Text'
  return `Results.Json<Spec['responses'][${status}]['content']['${JSON_TYPE}'], ${status}>`
}

function templateOf({ path, parameters = [] }: Operation): string {
  return path.replace(/(?<=\/)\{([\w-]+)\}$/, (last, name: string) =>
    parameters.some((each) => each.name === name && each['x-multi-segment']) ? `{*${name}}` : last,
  )
}

function commentOf({ summary, description = '', deprecated }: Operation): string {
  const text = `${summary}\n\n${description}${deprecated ? '\n@deprecated' : ''}`
  return `/**\n${text.replaceAll('*/', '* /').replace(/^/gm, ' * ')}\n */`
}

function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1)
}
