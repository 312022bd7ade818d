import * as z from 'zod'
import { defOf, wrappedBy } from '../structure.js'
import { withDefinition, ownRulesOf, type Schema } from './parts.js'
import { effectOf } from './rule-checks.js'
import { namesType, targetsOf, type Rule, type RuleTarget } from './rule-kinds.js'

/**
 * A schema with the rules of some JSDoc tags. Each rule goes to the options that it fits, so `@minimum` on
 * `number | 'all' | null` bounds only the number. A schema that no rule changes is returned as it is.
 */
export function withRules<Given extends Schema>(schema: Given, rules: readonly Rule[]): Given {
  return (rules.length === 0 ? schema : applied(schema, rules)) as Given
}

function applied(schema: Schema, rules: readonly Rule[]): Schema {
  const definition = defOf(schema)
  switch (definition.type) {
    case 'string':
    case 'number':
    case 'bigint':
    case 'boolean':
      return withChecks(schema, rules, definition.type)
    case 'date':
      return dateWithRules(schema, rules)
    case 'object':
    case 'record':
      return withChecks(schema, rules, 'object')
    case 'array': {
      const element = withRules(definition.element, rules.filter(isForItems))
      return withChecks(element === definition.element ? schema : copy(schema, { element }), rules, 'array')
    }
    case 'enum':
    case 'literal': {
      const values = [...schema._zod.values!]
      const allowed = values.filter((value) => issuesOf(value, rules).length === 0)
      return allowed.length === values.length
        ? schema
        : allowed.length > 0
          ? z.literal(allowed as never)
          : z.never()
    }
    case 'union': {
      const options = definition.options.map((option) => applied(option, rules))
      return options.every((option, at) => option === definition.options[at])
        ? schema
        : copy(schema, { options })
    }
    case 'lazy':
      return z.lazy(() => applied(wrappedBy(schema)!, rules))
    case 'template_literal':
      return withValueCheck(schema, rules, keywordsOf(rules, 'string'))
    case 'tuple':
      return withValueCheck(schema, rules, keywordsOf(rules, 'array'))
    case 'pipe':
    case 'intersection':
    case 'custom':
      return withValueCheck(schema, rules, {})
    default: {
      if (!('innerType' in definition)) return schema
      const innerType = applied(definition.innerType, rules)
      return innerType === definition.innerType ? schema : copy(schema, { innerType })
    }
  }
}

function isForItems(rule: Rule): boolean {
  return namesType(rule) && rule.rule !== 'isArray'
}

function fitting(rules: readonly Rule[], target: RuleTarget): Rule[] {
  return rules.filter((rule) => targetsOf(rule).includes(target))
}

function withChecks(schema: Schema, all: readonly Rule[], target: RuleTarget): Schema {
  const rules = fitting(all, target)
  if (rules.length === 0) return schema
  const effects = rules.map((rule) => effectOf(rule, target))
  const checks = [...ownRulesOf(schema), ...effects.flatMap(({ check }) => check ?? [])]
  // A plain message on the schema would also replace those of its checks.
  const message = rules.findLast((rule) => namesType(rule) && rule.message)?.message
  const error = ({ code }: z.core.$ZodRawIssue): string | undefined =>
    code === 'invalid_type' ? message : undefined
  return copy(
    schema,
    { checks, ...(message && { error }) },
    Object.assign({}, ...effects.map(({ meta }) => meta)),
  )
}

/** A client may send a day, but a `Date` is always written as an instant, so only the input has `format: date`. */
function dateWithRules(schema: Schema, rules: readonly Rule[]): Schema {
  const date = withChecks(schema, rules, 'date')
  return z.globalRegistry.get(date)?.format === 'date' ? z.pipe(date, z.date()) : date
}

/** For a schema that takes no checks of its kind: the rules are applied to the value that it gives. */
function withValueCheck(schema: Schema, rules: readonly Rule[], meta: object): Schema {
  const check = z.superRefine((value, context) => {
    for (const { message, path } of issuesOf(value, rules))
      context.addIssue({ code: 'custom', message, path })
  })
  return copy(schema, { checks: [...ownRulesOf(schema), check] }, meta)
}

const BASES = {
  string: z.string(),
  number: z.number(),
  bigint: z.bigint(),
  date: z.date(),
  array: z.array(z.unknown()),
  object: z.looseObject({}),
}
const checkers = new WeakMap<readonly Rule[], Map<string, Schema>>()

function issuesOf(value: unknown, rules: readonly Rule[]): z.core.$ZodIssue[] {
  if (value === null) return []
  const target = Array.isArray(value) ? 'array' : value instanceof Date ? 'date' : typeof value
  if (!Object.hasOwn(BASES, target)) return []
  const known = checkers.get(rules) ?? checkers.set(rules, new Map()).get(rules)!
  if (!known.has(target)) known.set(target, applied(BASES[target as keyof typeof BASES], rules))
  return z.safeParse(known.get(target)!, value).error?.issues ?? []
}

/** The JSON Schema keywords of the same names, which the document cannot work out from a value check. */
function keywordsOf(rules: readonly Rule[], target: RuleTarget): object {
  const stated = fitting(rules, target).filter((rule) => !namesType(rule) && rule.rule !== 'pattern')
  return Object.fromEntries(stated.map(({ rule, value = true }) => [rule, value]))
}

/** A changed copy that keeps the documentation, but is not the component that the original may be. */
function copy(schema: Schema, changes: object, meta: object = {}): Schema {
  const result = withDefinition(schema, changes)
  const { id: _, ...kept } = z.globalRegistry.get(schema) ?? {}
  z.globalRegistry.add(result, { ...kept, ...meta })
  return result
}
