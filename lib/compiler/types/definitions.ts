import { unsupported, type Definition, type RefusedType, type Shape } from './shape.js'
import { isDescription } from './tags/tag.js'
import { partsOf } from './walk-shape.js'

// Far beyond real models, and well within the stack.
const DEEPEST = 200

class EndlessType extends Error {}

/** Reads each type once, gives named ones their definition, and lets recursive ones refer to themselves. */
export class Definitions {
  private readonly shapes = new Map<unknown, Shape>()
  private readonly unfinished = new Set<unknown>()
  private readonly recursive = new Set<unknown>()

  /** The shape that `key` identifies. With no `name` it gets a definition only if it holds itself. */
  read(key: unknown, describe: () => Partial<Definition>, readShape: () => Shape): Shape {
    if (this.unfinished.has(key)) this.recursive.add(key)
    const known = this.shapes.get(key)
    if (known) return known
    if (this.unfinished.size > DEEPEST) throw new EndlessType()
    const { name, file = '', description, ...details } = describe()
    // Naming `Box<Node>` reads `Node`, which may hold a `Box<Node>`.
    if (this.shapes.has(key)) return this.shapes.get(key)!
    const definition: Definition = { name: name ?? 'Recursive', file, description, ...details }
    this.shapes.set(key, { kind: 'named', definition })
    this.unfinished.add(key)
    definition.shape = readShape()
    this.unfinished.delete(key)
    if (name === undefined && !this.recursive.has(key)) this.shapes.set(key, definition.shape)
    return this.shapes.get(key)!
  }

  /**
   * What stands for a refused shape in a response. It is read late, since a request never needs it. The refused shapes
   * within it are read now too, or nothing would notice that `class Tree<T>` holds itself, or that a class grows.
   */
  loosen({ loose }: Pick<RefusedType, 'loose'>): Shape {
    const readWithin = (shape: Shape, seen: Set<Shape>, isNamed: boolean): void => {
      if (seen.has(shape)) return
      seen.add(shape)
      // A name can already refer to itself.
      if (shape.kind === 'refused' && !(isNamed && this.shapes.has(shape.loose))) this.loosen(shape)
      // Only a generic type can be new at every level.
      if (shape.kind === 'named' && shape.definition.isInstance)
        readWithin(shape.definition.shape!, seen, true)
      const members = shape.kind === 'object' ? shape.members.map((member) => member.shape) : []
      for (const part of [...members, ...partsOf(shape)]) readWithin(part, seen, isNamed)
    }
    return this.read(
      loose,
      () => ({}),
      () => {
        const shape = loose()
        readWithin(shape, new Set(), false)
        return shape
      },
    )
  }

  /** Reads a whole type. A generic one that grows at every level is refused, and leaves nothing behind. */
  readWhole(readShape: () => Shape): Shape {
    const before = this.shapes.size
    try {
      return readShape()
    } catch (error) {
      if (!(error instanceof EndlessType)) throw error
      for (const key of [...this.shapes.keys()].slice(before)) this.shapes.delete(key)
      this.unfinished.clear()
      return unsupported('its type expands without end', 'Give it a type that repeats, or a zod schema.')
    }
  }
}

/** The name of a generic type's instance, such as `PageOfUser`. It has none if an argument has none. */
export function instanceName(name: string, typeArguments: readonly Shape[]): string | undefined {
  const words = joined(typeArguments, 'And')
  return words === undefined ? undefined : words ? `${name}Of${words}` : name
}

function joined(shapes: readonly Shape[], separator: string): string | undefined {
  const words = shapes.map(wordFor)
  return words.includes(undefined) ? undefined : words.join(separator)
}

function wordFor(shape: Shape): string | undefined {
  const alias = shape.tags?.findLast((tag) => tag.alias !== undefined && !isDescription(tag))?.alias
  if (alias) return pascalCase(alias)
  if (shape.kind === 'array') return wordFor(shape.element)?.concat('List')
  if (shape.kind === 'union') return joined(shape.options, 'Or')
  if (shape.kind === 'named') return pascalCase(shape.definition.name)
  if (shape.kind === 'schema') return pascalCase([shape.reference.name, ...shape.reference.path].join(' '))
  if (shape.kind === 'literal') return pascalCase(String(shape.value))
  const { kind, tags: _, ...parts } = shape
  return Object.keys(parts).length === 0 ? pascalCase(kind) : undefined
}

/** Joins the letters and digits of a text: `get-user` gives `GetUser`. */
export function pascalCase(text: string): string {
  return (text.match(/[\p{L}\d]+/gu) ?? []).map((word) => word[0]!.toUpperCase() + word.slice(1)).join('')
}
