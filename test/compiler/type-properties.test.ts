// Random plain types and values of them. Whatever a fitting option declares must arrive, and be sent, unchanged.
import { deepStrictEqual } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { casesToTry } from '../support/long-runs.js'
import { Project } from './project.js'

type Member = { name: string; type: PlainType; isOptional: boolean }
type PlainType =
  | { kind: 'string' | 'number' | 'null' | 'unknown' | '{}' }
  | { kind: 'literal'; value: string }
  | { kind: 'list' | 'record'; item: PlainType }
  | { kind: 'object'; members: Member[] }
  | { kind: 'union'; options: PlainType[] }

const SEED = Number(process.env.SEED ?? 11)
const TYPES = casesToTry({ few: 25, all: 80 })
const VALUES = 20
// Few names, so that options often share members.
const NAMES = ['a', 'b', 'c', 'd']

const scalarType = fc.constantFrom<PlainType>(
  ...(['string', 'string', 'string', 'number', 'null', 'unknown', '{}'] as const).map((kind) => ({ kind })),
  ...['x', 'y'].map((value) => ({ kind: 'literal', value }) as const),
)

function containerType(depth: number): fc.Arbitrary<PlainType> {
  const item =
    depth === 0
      ? scalarType
      : fc.oneof(scalarType, scalarType, containerType(depth - 1), unionType(depth - 1))
  // JSON leaves out an `unknown` that is undefined, so a response may lack even a required one.
  const member = fc
    .record({ name: fc.constantFrom(...NAMES), type: item, isOptional: fc.boolean() })
    .map((each) => ({ ...each, isOptional: each.isOptional || each.type.kind === 'unknown' }))
  const members = fc.uniqueArray(member, { minLength: 1, maxLength: 3, selector: ({ name }) => name })
  return fc.oneof(
    { weight: 4, arbitrary: fc.record({ kind: fc.constant('object' as const), members }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom('list' as const, 'record' as const), item }) },
  )
}

function unionType(depth: number): fc.Arbitrary<PlainType> {
  return fc
    .array(containerType(depth), { minLength: 2, maxLength: 3 })
    .map((options) => ({ kind: 'union', options }))
}

function print(type: PlainType): string {
  switch (type.kind) {
    case 'literal':
      return `'${type.value}'`
    case 'list':
      return `Array<${print(type.item)}>`
    case 'record':
      return `Record<string, ${print(type.item)}>`
    case 'object':
      return `{ ${type.members.map(({ name, type, isOptional }) => `${name}${isOptional ? '?' : ''}: ${print(type)}`).join('; ')} }`
    case 'union':
      return type.options.map(print).join(' | ')
    default:
      return type.kind
  }
}

const anything = fc.constantFrom<unknown>('x', 'z', 1, ['x'], { a: 'x', z: 1 })

/** A value of the type. Its objects often have other keys too, some of which another option declares. */
function valueOf(type: PlainType): fc.Arbitrary<unknown> {
  switch (type.kind) {
    case 'string':
      return fc.constantFrom('x', 'y', '')
    case 'number':
      return fc.constantFrom(0, 1.5)
    case 'null':
      return fc.constant(null)
    case 'literal':
      return fc.constant(type.value)
    case 'list':
      return fc.array(valueOf(type.item), { maxLength: 2 })
    case 'record':
      return fc.dictionary(fc.constantFrom(...NAMES, 'z'), valueOf(type.item), { maxKeys: 3 })
    case 'object': {
      const declared = Object.fromEntries(type.members.map(({ name, type }) => [name, valueOf(type)]))
      const requiredKeys = type.members.filter(({ isOptional }) => !isOptional).map(({ name }) => name)
      const others = fc.constantFrom('z', ...NAMES.filter((name) => !(name in declared)))
      return fc
        .tuple(fc.record(declared, { requiredKeys }), fc.dictionary(others, anything, { maxKeys: 2 }))
        .map((parts) => Object.assign({}, ...parts))
    }
    case 'union': {
      const one = fc.oneof(...type.options.map(valueOf))
      const mixed = fc
        .tuple(one, one)
        .map((both) => (both.every(isObject) ? Object.assign({}, ...both) : both[0]))
      return fc.oneof(one, mixed)
    }
    default:
      return anything
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function fits(type: PlainType, value: unknown): boolean {
  switch (type.kind) {
    case 'unknown':
      return true
    case '{}':
      return value !== null
    case 'null':
      return value === null
    case 'literal':
      return value === type.value
    case 'list':
      return Array.isArray(value) && value.every((item) => fits(type.item, item))
    case 'record':
      return isObject(value) && Object.values(value).every((item) => fits(type.item, item))
    case 'object':
      return (
        isObject(value) &&
        type.members.every(({ name, type, isOptional }) =>
          name in value ? fits(type, value[name]) : isOptional,
        )
      )
    case 'union':
      return type.options.some((option) => fits(option, value))
    default:
      return typeof value === type.kind
  }
}

/** The part of a value that any of some types, which all fit it, declares. */
function declaredPart(types: readonly PlainType[], value: unknown): unknown {
  const options = types.flatMap((type) =>
    type.kind === 'union' ? type.options.filter((option) => fits(option, value)) : type,
  )
  if (
    typeof value !== 'object' ||
    value === null ||
    options.some(({ kind }) => kind === 'unknown' || kind === '{}')
  )
    return value
  const typesAt = (key: string) =>
    options.flatMap((option) =>
      'item' in option
        ? option.item
        : 'members' in option
          ? (option.members.find(({ name }) => name === key)?.type ?? [])
          : [],
    )
  if (Array.isArray(value)) return value.map((item) => declaredPart(typesAt('0'), item))
  const declared = Object.entries(value).filter(([key]) => typesAt(key).length > 0)
  return Object.fromEntries(declared.map(([key, member]) => [key, declaredPart(typesAt(key), member)]))
}

const types = fc.sample(fc.oneof(unionType(1), unionType(2), containerType(2)), {
  seed: SEED,
  numRuns: TYPES,
})

const project = new Project(t, {
  'features/types.ts': `
    import { FromBody, Post } from 'fastify-endpoints'
    ${types.map((type, index) => `type T${index} = ${print(type)}`).join('\n')}
    export class Types {
      ${types.map((_, index) => `@Post('/in/${index}') static take${index}(@FromBody() body: T${index}) { return JSON.stringify(body) }`).join('\n')}
      ${types.map((_, index) => `@Post('/out/${index}') static give${index}(body: [unknown]): T${index} { return body[0] as T${index} }`).join('\n')}
    }`,
})

t.test(
  'a value keeps what its fitting options declare, and nothing else, in a request and in a response',
  (t) =>
    project.bothWays(t, { enforceReturnTypes: true }, async (t, app) => {
      let trimmed = 0
      for (const [index, type] of types.entries()) {
        for (const sample of fc.sample(valueOf(type), { seed: SEED + index, numRuns: VALUES })) {
          const value = JSON.parse(JSON.stringify(sample))
          const [taken, given] = await Promise.all([
            app.inject({ method: 'POST', url: `/in/${index}`, payload: value }),
            fits(type, value)
              ? app.inject({ method: 'POST', url: `/out/${index}`, payload: [value] })
              : undefined,
          ])
          const expected = given && declaredPart([type], value)
          const actual = given ? [taken.json(), given.json()] : taken.statusCode
          const message = `${print(type)} with ${JSON.stringify(value)} gave ${JSON.stringify(actual)}`
          deepStrictEqual(actual, given ? [expected, expected] : 400, message)
          if (given && JSON.stringify(expected).length < JSON.stringify(value).length) trimmed++
        }
      }
      t.ok(trimmed > TYPES, 'many of the values had unknown keys')
    }),
)
