import type { JSDoc, JSDocParameterTag, Node } from 'typescript/ast'
import { commentOf } from './comment-tags.js'
import type { Source } from './source.js'

/** What a declaration's `@description` says, or else the text of its JSDoc. */
export function descriptionOf(source: Source, node: Node): string | undefined {
  return describedByTag(node) ?? proseOf(source, node)
}

/** The text of a declaration's `@description`. */
export function describedByTag(node: Node): string | undefined {
  return (
    commentOf(node).tags.findLast(({ name, isTrailing }) => name === 'description' && !isTrailing)?.text ||
    undefined
  )
}

/** The text of a declaration's JSDoc, less its tags. */
export function proseOf(source: Source, node: Node): string | undefined {
  // TypeScript gives no JSDoc to a member whose comment does not start a line, as in `{ /** … */ a: 1 }`.
  return node.jsDoc ? textOf(source, node.jsDoc.at(-1)?.comment) : commentOf(node).description
}

/** The text of a JSDoc tag: `''` if it has none, `undefined` if the tag is absent. */
export function tagOf(source: Source, node: Node, name: string): string | undefined {
  const tag = node.jsDoc?.at(-1)?.tags?.find(({ tagName }) => tagName.text === name)
  return tag && (textOf(source, tag.comment) ?? '')
}

/** What `@param` says of one of a method's parameters. */
export function parameterTagOf(source: Source, method: Node, name: string): string | undefined {
  const tag = method.jsDoc
    ?.at(-1)
    ?.tags?.find((tag) => tag.tagName.text === 'param' && (tag as JSDocParameterTag).name.getText() === name)
  return textOf(source, tag?.comment)?.replace(/^- +/, '')
}

// Line ends are made uniform, so that a checkout with CRLF generates the same file.
function textOf({ ast }: Source, comment: JSDoc['comment'] | undefined): string | undefined {
  return ast.getTextOfJSDocComment(comment)?.replace(/\r\n?/g, '\n').trim() || undefined
}
