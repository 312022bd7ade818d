import type { Node } from 'typescript/ast'
import type { Rule } from '../../../schemas/derive/rule-kinds.js'

/** The tags that are no rules. `description` is the text of an alias whose name the checker forgets. */
export const NOTE_NAMES = [
  'example',
  'default',
  'deprecated',
  'title',
  'extension',
  'explode',
  'description',
] as const

/** Something that a declaration says of its values beside their type. */
export type Tag = RuleTag | NoteTag | ForeignTag

interface Declared {
  /** Tells tags apart in the keys of caches. */
  readonly id: number
  readonly declaration: Node
  /** The alias that carries it, if it is on one. */
  readonly alias: string | undefined
}

/** A rule, such as `@minimum 1`. */
export interface RuleTag extends Declared {
  readonly kind: 'rule'
  readonly rule: Rule
}

/** Documentation, such as `@example 3`. */
export interface NoteTag extends Declared {
  readonly kind: 'note'
  readonly name: (typeof NOTE_NAMES)[number]
  readonly text: string
}

/** The decorators or the schema of another validation tool, which nothing here runs. */
export interface ForeignTag extends Declared {
  readonly kind: 'foreign'
  readonly tool: string
  /** As it is written: `@IsEmail @MaxLength`, or `Infer<typeof User>`. */
  readonly text: string
}

/** Whether a tag is a rule. */
export function isRule(tag: Tag): tag is RuleTag {
  return tag.kind === 'rule'
}

/** Whether a tag is only the text of an alias. That alone does not make two uses of a type differ. */
export function isDescription(tag: Tag): boolean {
  return tag.kind === 'note' && tag.name === 'description'
}

/** Names a declaration in a message: `Quantity`, `NewOrder.email` or `List.handle.size`. */
export function labelOf(declaration: Node): string {
  const names: string[] = []
  for (let node: Node | undefined = declaration; node; node = node.parent) {
    const { name } = node as { name?: Node }
    if (name) names.unshift(name.getText())
  }
  return names.join('.')
}
