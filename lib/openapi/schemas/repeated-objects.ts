// An object type with no name is written out wherever it is used. That reads best in a small document, but it would
// make a large one grow with the number of uses.
import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { capitalized } from '../names.js'
import type { Component, Components } from './components.js'
import { mapParts, mapSchemas } from './map-schemas.js'

/** The number of characters above which a document says a repeated thing once. */
export const LARGE_DOCUMENT = 500_000
/** A smaller object stays in place, where it is easier to read. */
const WORTH_A_COMPONENT = 400

/** What all schemas that differ only in their own description have in common. */
interface Content {
  readonly id: number
  /** Its characters, with all that it holds written out. */
  readonly size: number
  uses: number
  component?: Component
}

/** In a large document, gives a component to each repeated object. It changes the bodies of `components` to use them. */
export function withRepeatsAsComponents<Operations>(
  operations: Operations,
  components: Components,
): Operations {
  const contentOf = contentReader()
  const named = [...components.all]
  const roots: JsonSchema[] = []
  const noteRoot = (schema: JsonSchema): JsonSchema => (roots.push(schema), schema)
  mapSchemas(operations, noteRoot)
  for (const { body } of named) mapParts(body, noteRoot)
  if (roots.reduce((sum, root) => sum + contentOf(root).size, 0) < LARGE_DOCUMENT) return operations

  const count = (schema: JsonSchema): JsonSchema => {
    const content = contentOf(schema)
    // What a component holds is written once, so it counts once.
    if (schema.properties && content.size >= WORTH_A_COMPONENT) content.uses++
    if (content.uses < 2) mapParts(schema, count)
    return schema
  }
  roots.forEach(count)

  const share = (schema: JsonSchema): JsonSchema => {
    const content = contentOf(schema)
    if (content.uses < 2) return mapParts(schema, share)
    const { description, ...body } = schema
    if (!content.component) {
      content.component = components.add(nameOf(schema), 'framework')
      content.component.body = mapParts(body, share)
    }
    return { $ref: content.component, description }
  }
  for (const component of named) component.body = mapParts(component.body, share)
  return mapSchemas(operations, share)
}

/** Schemas are compared by content, since those of a generated file are shared otherwise than those read from source. */
function contentReader(): (schema: JsonSchema) => Content {
  const known = new Map<JsonSchema, Content>()
  const byText = new Map<string, Content>()
  return function contentOf(schema) {
    if (!known.has(schema)) {
      let inner = 0
      const outline = mapParts({ ...schema, description: undefined }, (part) => {
        const { id, size } = contentOf(part)
        inner += size
        return { id, description: part.description }
      })
      const text = JSON.stringify(outline)
      if (!byText.has(text)) byText.set(text, { id: byText.size, size: text.length + inner, uses: 0 })
      known.set(schema, byText.get(text)!)
    }
    return known.get(schema)!
  }
}

function nameOf({ title, properties }: JsonSchema): string {
  if (typeof title === 'string') return title
  const words = Object.keys(properties as object)
    .slice(0, 3)
    .flatMap((name) => name.split(/[_-]/))
  return `${words.map(capitalized).join('')}Object`
}
