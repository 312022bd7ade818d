// Random nestings of authorization rules, and the classes that declare them.
import fc from 'fast-check'
import type { FastifyInstance } from 'fastify'
import {
  AllowAnonymous,
  Authorize,
  EndpointGroup,
  EndpointModule,
  Get,
  Results,
  type AuthorizeRule,
  type GroupOptions,
} from 'fastify-endpoints'

export interface Rule {
  roles?: string[]
  policy?: string
  scopes?: string[]
  schemes?: string[]
  anyOf?: Rule[]
}

/** The decorators on one class or method. */
export interface Marks {
  rules: Rule[]
  allowsAnonymous: boolean
}

export interface ClassMarks {
  ofClass: Marks
  /** `null` where the class does not define the method. */
  ofMethod: Marks | null
}

export interface Nesting {
  /** What each group says, the outermost first. */
  groups: (Rule | boolean | 'nothing')[]
  isGroupOnBase: boolean
  /** The root base first, and the endpoint's own class last. */
  classes: ClassMarks[]
  isVerbOnMethod: boolean
  isStatic: boolean
}

const plainRule: fc.Arbitrary<Rule> = fc.record(
  {
    roles: fc.subarray(['admin', 'staff', 'guest'], { minLength: 1 }),
    policy: fc.constantFrom('sync', 'async', 'sync', 'async', 'truthy', 'throws', 'rejects'),
    scopes: fc.subarray(['read', 'write'], { minLength: 1 }),
    // Every list has `key`, since rules that share no scheme stop start-up.
    schemes: fc.shuffledSubarray(['bearer', 'session']).map((others) => [...others, 'key']),
  },
  { requiredKeys: [] },
)

/** A rule that now and then holds alternatives, with or without fields of its own beside them. */
function choosing(branch: fc.Arbitrary<Rule>, weightOfPlain: number): fc.Arbitrary<Rule> {
  const anyOf = fc.array(branch, { minLength: 1, maxLength: 3 })
  const choice = fc
    .tuple(fc.oneof(fc.constant({}), plainRule), anyOf)
    .map(([own, anyOf]) => ({ ...own, anyOf }))
  return fc.oneof({ arbitrary: plainRule, weight: weightOfPlain }, { arbitrary: choice, weight: 1 })
}

const rule = choosing(choosing(plainRule, 7), 2)

// Mostly bare, so that one lost rule is not hidden behind the others.
const marks: fc.Arbitrary<Marks> = fc.record({
  rules: fc.oneof(
    { arbitrary: fc.constant([]), weight: 3 },
    { arbitrary: fc.array(rule, { minLength: 1, maxLength: 2 }), weight: 1 },
  ),
  allowsAnonymous: fc.constantFrom(false, false, false, true),
})

export const nesting: fc.Arbitrary<Nesting> = fc.record({
  groups: fc.array(fc.oneof(rule, fc.constantFrom(true, false, 'nothing' as const)), { maxLength: 3 }),
  isGroupOnBase: fc.boolean(),
  classes: fc.array(fc.record({ ofClass: marks, ofMethod: fc.option(marks, { freq: 3 }) }), {
    minLength: 1,
    maxLength: 3,
  }),
  isVerbOnMethod: fc.boolean(),
  isStatic: fc.boolean(),
})

type Decorator = (...args: any[]) => unknown

/** An endpoint that answers with its path in `x-served`, and tells `onRun`. */
export function endpointOf(given: Nesting, path: string, onRun: () => void) {
  const handle = () => (onRun(), Results.ok('in').header('x-served', path))
  const { type, decorateMethod } = classOf(given, 'handle', handle)
  if (given.isVerbOnMethod && decorateMethod) decorateMethod(Get(path))
  else (Get(path) as Decorator)(type)
  return type
}

/** The same as a module that maps its route by hand. */
export function moduleOf(given: Nesting, path: string, onRun: () => void) {
  const map = (app: FastifyInstance) =>
    void app.get(path, async (_request, reply) => (onRun(), reply.header('x-served', path), 'in'))
  const { type } = classOf(given, 'map', map)
  ;(EndpointModule() as Decorator)(type)
  return type
}

function classOf({ groups, isGroupOnBase, classes, isStatic }: Nesting, key: string, method: Function) {
  let type: any = class {}
  let decorateMethod: ((decorator: Decorator) => unknown) | undefined
  const define = () => {
    const holder = isStatic ? type : type.prototype
    holder[key] = method
    return (decorator: Decorator) => decorator(holder, key, Object.getOwnPropertyDescriptor(holder, key))
  }
  define()
  for (const [index, { ofClass, ofMethod }] of classes.entries()) {
    type = class Nested extends type {}
    decorateMethod = ofMethod ? define() : undefined
    if (ofMethod) for (const decorator of decoratorsOf(ofMethod)) decorateMethod!(decorator)
    for (const decorator of decoratorsOf(ofClass)) decorator(type)
    if (groups.length > 0 && index === (isGroupOnBase ? 0 : classes.length - 1)) {
      ;(EndpointGroup(groupOf(groups)) as Decorator)(type)
    }
  }
  return { type, decorateMethod }
}

/** In the order that they run: from the bottom up. */
function decoratorsOf({ rules, allowsAnonymous }: Marks): Decorator[] {
  const written = rules.map((given) =>
    Object.keys(given).length > 0 ? Authorize(shortest(given)) : Authorize(),
  )
  return [...written, ...(allowsAnonymous ? [AllowAnonymous()] : [])].reverse()
}

function groupOf(groups: Nesting['groups']): GroupOptions {
  const says = groups.at(-1)!
  return {
    ...(says !== 'nothing' && { authorize: typeof says === 'boolean' ? says : shortest(says) }),
    ...(groups.length > 1 && { parent: groupOf(groups.slice(0, -1)) }),
  }
}

function shortest({ anyOf, ...own }: Rule): AuthorizeRule {
  if (anyOf) return { ...own, anyOf: anyOf.map(shortest) }
  return own.policy && Object.keys(own).length === 1 ? own.policy : own
}
