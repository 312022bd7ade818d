import type { Direction, JsonSchema } from '../../schemas/describe/json-schema.js'
import { unusedName } from '../names.js'

/** One form of a named schema. It stands as the value of a `$ref` until every name is known. */
export class Component {
  body: JsonSchema = {}

  constructor(
    readonly wantedName: string,
    /** It is `strict` for a body whose unknown members are refused. The framework's own components yield their names. */
    readonly origin: Direction | 'strict' | 'framework',
    public pointer: string,
  ) {}

  toJSON(): string {
    return this.pointer
  }
}

const PRECEDENCE = ['output', 'input', 'strict', 'framework']

/** The named schemas of one document. */
export class Components {
  readonly all: Component[] = []

  add(id: string, origin: Component['origin']): Component {
    const component = new Component(legalName(id), origin, `#${this.all.length}`)
    this.all.push(component)
    return component
  }

  /** Names the components, avoiding `reserved`, and returns them by name. Forms that say the same become one. */
  settle(reserved: readonly string[]): Record<string, JsonSchema> {
    const ordered = this.all.toSorted((a, b) => PRECEDENCE.indexOf(a.origin) - PRECEDENCE.indexOf(b.origin))
    const kinds = kindsOf(ordered)
    const leaders = new Map<number, Component>()
    for (const component of ordered) {
      if (!leaders.has(kinds.get(component)!)) leaders.set(kinds.get(component)!, component)
    }
    const names = nameAll([...leaders.values()], new Set(reserved))
    for (const component of ordered) {
      component.pointer = `#/components/schemas/${names.get(leaders.get(kinds.get(component)!)!)}`
    }
    const entries = [...names].map(([{ body }, name]) => [name, body] as const)
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)))
  }
}

/** Every wanted name is given out before any is made up, so that a made-up one never displaces it. */
function nameAll(components: readonly Component[], taken: Set<string>): Map<Component, string> {
  const names = new Map<Component, string>()
  for (const component of components) {
    if (!taken.has(component.wantedName)) names.set(component, unusedName(component.wantedName, taken))
  }
  const sent = new Set(components.filter(({ origin }) => origin === 'output').map((c) => c.wantedName))
  for (const component of components) {
    if (names.has(component)) continue
    const { wantedName, origin } = component
    const suffix = origin === 'strict' ? 'Strict' : origin === 'input' && sent.has(wantedName) ? 'Input' : ''
    names.set(component, unusedName(wantedName + suffix, taken))
  }
  return names
}

/** Numbers the components so that two are alike if their bodies are, and so is all that those refer to. */
function kindsOf(components: readonly Component[]): Map<Component, number> {
  const targets = new Map<Component, Component[]>()
  let kinds = numbered(components, (component) => {
    const referred: Component[] = []
    targets.set(component, referred)
    return JSON.stringify(
      [component.wantedName, component.body],
      function (this: Record<string, unknown>, key, value: unknown) {
        const original: unknown = this[key]
        return original instanceof Component ? referred.push(original) : value
      },
    )
  })
  for (;;) {
    const earlier = kinds
    kinds = numbered(components, (c) => [c, ...targets.get(c)!].map((each) => earlier.get(each)).join())
    if (components.every((component) => kinds.get(component) === earlier.get(component))) return kinds
  }
}

function numbered<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<Item, number> {
  const numbers = new Map<string, number>()
  return new Map(
    items.map((item) => {
      const key = keyOf(item)
      if (!numbers.has(key)) numbers.set(key, numbers.size)
      return [item, numbers.get(key)!]
    }),
  )
}

/** OpenAPI allows only letters, digits, `.`, `-` and `_`. */
function legalName(id: string): string {
  const unaccented = id.normalize('NFKD').replace(/\p{M}/gu, '')
  const words = unaccented.match(/[\w.-]+/g) ?? ['Schema']
  return words.join('_')
}
