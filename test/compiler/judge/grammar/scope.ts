// The declarations of one case, and the names that a type may use at the place where it is being made.
import { HELPERS } from './mapped.js'
import type { Sample } from './sample.js'

/** Writes a declaration. `head` is its name with its type parameters. */
export type Write = (head: string, text: string) => string

export const asAlias: Write = (head, text) => `type ${head} = ${text}`
export const asInterface: Write = (head, text) => `interface ${head} ${text}`
export const asClass: Write = (head, text) => `declare class ${head} ${text}`

const PARAMETER = 'Item'

export class Scope {
  /** The type parameters and the recursive types that are in scope. */
  readonly usable: Sample[] = []
  private readonly declarations = new Map(Object.entries(HELPERS))
  private names = 0

  /** `suffix` keeps the names of this case apart from those of others. */
  constructor(private readonly suffix: string) {}

  newName(kind: string) {
    return `${kind}${this.names++}${this.suffix}`
  }

  newParameter() {
    return this.newName(PARAMETER)
  }

  /** A name with the type parameters that are in scope, and then `more`. */
  applied(name: string, more: readonly string[] = []) {
    const parameters = this.usable.map(({ text }) => text).filter((text) => text.startsWith(PARAMETER))
    const all = [...parameters, ...more]
    return all.length > 0 ? `${name}<${all.join(', ')}>` : name
  }

  declare(name: string, write: Write, { text }: Sample, parameters?: readonly string[]) {
    this.declarations.set(name, write(this.applied(name, parameters), text))
  }

  /** The same type under a new name. */
  named<Named extends Sample>(write: Write, sample: Named): Named {
    const name = this.newName('Named')
    this.declare(name, write, sample)
    return { ...sample, text: this.applied(name) }
  }

  /** Makes a type inside which `samples` may be used. */
  within(samples: readonly Sample[], make: () => Sample) {
    this.usable.push(...samples)
    const made = make()
    this.usable.length -= samples.length
    return made
  }

  standsAlone({ text }: Sample) {
    return !text.includes(PARAMETER)
  }

  /** The declarations that a type needs. */
  neededBy({ text: type }: Sample) {
    const texts = new Set([type])
    // A set's loop also visits what is added on the way.
    for (const text of texts)
      for (const name of text.match(/\w+/g) ?? []) texts.add(this.declarations.get(name) ?? type)
    return [...texts].slice(1)
  }
}
