import type { OperationFields } from '../../model/operation-fields.js'
import { argumentsOf } from '../../reflection/lineage.js'
import type { Subject } from '../../reflection/subject.js'
import type { GroupsAndLevels } from './authorization.js'

type FieldCheck = readonly [expected: string, fits: (value: unknown) => boolean]

/** What the `@Operation` decorators say. The definition holds the named fields itself, as other readers need them. */
export type MergedOperations = Pick<
  OperationFields,
  'operationId' | 'summary' | 'description' | 'deprecated'
> & {
  readonly tags: readonly string[]
  readonly others: readonly OperationFields[]
}

const TEXT: FieldCheck = ['a string', (value) => typeof value === 'string']
const OBJECT: FieldCheck = ['an object', isObject]
const OBJECTS: FieldCheck = ['a list of objects', (value) => Array.isArray(value) && value.every(isObject)]

const FIELD_CHECKS: Readonly<Record<string, FieldCheck>> = {
  operationId: TEXT,
  summary: TEXT,
  description: TEXT,
  deprecated: ['a boolean', (value) => typeof value === 'boolean'],
  tags: ['a list of strings', (value) => Array.isArray(value) && value.every(TEXT[1])],
  externalDocs: OBJECT,
  servers: OBJECTS,
  security: OBJECTS,
  parameters: OBJECTS,
  requestBody: OBJECT,
  responses: OBJECT,
  callbacks: OBJECT,
} satisfies Record<Exclude<keyof OperationFields, `x-${string}`>, FieldCheck>

/** Reads the `operation` of groups and the `@Operation` decorators. Tags add up, and otherwise the innermost wins. */
export function mergedOperations(layers: readonly GroupsAndLevels[], subject: Subject): MergedOperations {
  let merged: MergedOperations = { tags: [], others: [] }
  for (const { operationId, summary, description, deprecated, tags = [], ...others } of operationsOf(
    layers,
    subject,
  )) {
    merged = {
      operationId: operationId ?? merged.operationId,
      summary: summary ?? merged.summary,
      description: description ?? merged.description,
      deprecated: deprecated ?? merged.deprecated,
      tags: [...merged.tags, ...tags],
      others: [...merged.others, others],
    }
  }
  return merged
}

function operationsOf(layers: readonly GroupsAndLevels[], subject: Subject): OperationFields[] {
  return layers.flatMap(({ groups, levels }) => [
    ...groups
      .filter((group) => 'operation' in group)
      .map(({ operation }) => operation)
      .filter((given) => isOperation(given, `its group's "operation"`, subject)),
    ...argumentsOf(levels, 'Operation')
      .map(([given]) => given)
      .filter((given) => isOperation(given, '@Operation', subject)),
  ])
}

function isOperation(given: unknown, what: string, subject: Subject): given is OperationFields {
  if (!isObject(given)) {
    subject.reject(
      what === '@Operation' ? 'the argument of @Operation' : what,
      given,
      "an object of an OpenAPI operation's fields",
    )
    return false
  }
  const fields = Object.entries(given).filter(([name]) => !name.startsWith('x-'))
  subject.rejectUnknownFields(what, Object.fromEntries(fields), [...Object.keys(FIELD_CHECKS), 'x-...'])
  const wrong = fields.filter(
    ([name, value]) => Object.hasOwn(FIELD_CHECKS, name) && !FIELD_CHECKS[name]![1](value),
  )
  for (const [name, value] of wrong) subject.reject(`"${name}" in ${what}`, value, FIELD_CHECKS[name]![0])
  return wrong.length === 0
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
