import type { JSDoc, JSDocParameterTag, Node } from 'typescript/ast'
import { withDeprecation } from '../../model/deprecation.js'
import { commentOf } from './comment-tags.js'
import type { Source } from './source.js'

/** A declaration's `@description`, its JSDoc or else `fallback`, and then why it is deprecated. */
export function descriptionOf(source: Source, node: Node, fallback?: string): string | undefined {
  const description = commentTagOf(node, 'description') ?? proseOf(source, node) ?? fallback
  return withDeprecation(description, commentTagOf(node, 'deprecated'))
}

/** The text of a tag in the comments before a declaration, unless it is empty. */
export function commentTagOf(node: Node, name: string): string | undefined {
  return commentOf(node).tags.findLast((tag) => tag.name === name && !tag.isTrailing)?.text || undefined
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
