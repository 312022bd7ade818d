import type { $ZodType } from 'zod/v4/core'
import { closedSchema } from '../../schemas/describe/closed.js'
import { fieldsOf } from '../../schemas/describe/fields.js'
import type { Direction, JsonSchema } from '../../schemas/describe/json-schema.js'
import { idOf, metadataOf, originalOf, ownJsonSchemaOf } from '../../schemas/describe/metadata.js'
import { wireSchema } from '../../schemas/describe/wire-schema.js'
import { capitalized } from '../names.js'
import type { Component, Components } from './components.js'

/** Turns zod schemas into JSON Schema, in one direction. Each is converted once, however often it is used. */
export class Converter {
  private readonly known = new Map<$ZodType, Component>()
  private readonly inlined = new Map<$ZodType, JsonSchema>()
  private readonly waiting: $ZodType[] = []
  private readonly entered: $ZodType[] = []
  private strictForm: Converter | undefined

  constructor(
    readonly direction: Direction,
    private readonly components: Components,
    private readonly nameOf = idOf,
    /** The converter of which this one is the `strict` form. */
    private readonly lenient?: Converter,
  ) {}

  /** The converter for a body whose unknown members are refused. */
  get strict(): Converter {
    return (this.strictForm ??= new Converter(this.direction, this.components, this.nameOf, this))
  }

  /** The schema, or a reference to it if it has an id or contains itself. */
  readonly describe = (schema: $ZodType): JsonSchema => {
    const inlined = this.inlined.get(schema)
    if (inlined) return inlined
    const id = this.nameOf(schema)
    if (!this.known.has(schema) && (id !== undefined || this.entered.includes(schema))) {
      this.known.set(
        schema,
        this.components.add(id ?? nameByContent(schema), this.lenient ? 'strict' : this.direction),
      )
      if (id !== undefined) this.waiting.push(schema)
    }
    if (this.known.has(schema)) return { $ref: this.known.get(schema) }

    this.entered.push(schema)
    const body = this.bodyOf(schema)
    this.entered.pop()
    const recursive = this.known.get(schema)
    if (!recursive) {
      this.inlined.set(schema, body)
      return body
    }
    recursive.body = body
    return { $ref: recursive }
  }

  /** Converts the components that were referred to. Doing so last keeps long chains of them off the stack. */
  finish(): void {
    this.strictForm?.finish()
    for (const schema of this.waiting) this.known.get(schema)!.body = this.bodyOf(schema)
  }

  private bodyOf(schema: $ZodType): JsonSchema {
    const original = originalOf(schema, this.direction)
    const own = ownJsonSchemaOf(schema)
    const body = own ?? (original ? this.describe(original) : this.levelOf(schema))
    const metadata = metadataOf(schema, original)
    return metadata || own ? { ...body, ...metadata } : body
  }

  private levelOf(schema: $ZodType): JsonSchema {
    return this.lenient ? closedSchema(schema, this, this.lenient) : wireSchema(schema, this)
  }
}

/** Made from the schema alone, so that it stays the same when endpoints come and go. */
function nameByContent(schema: $ZodType): string {
  const title = metadataOf(schema)?.title
  if (typeof title === 'string') return title

  const words = fieldsOf(schema)
    .slice(0, 3)
    .map(({ name }) => capitalized(name))
  return words.length > 0 ? `${words.join('')}Node` : 'RecursiveValue'
}
