// TypeScript's own JSDoc parser will not do for rules: it skips a comment that shares a line with the member
// before it, and may end a pattern or an example at an `@`.
import type { Node } from 'typescript/ast'

/** A tag in a JSDoc comment, with the text up to the next one. */
export interface CommentTag {
  readonly name: string
  readonly text: string
  /** Whether its comment ends the line of the declaration before, for which it was most likely meant. */
  readonly isTrailing: boolean
}

/** What the JSDoc comments before a declaration say. */
export interface Comment {
  readonly description: string | undefined
  readonly tags: readonly CommentTag[]
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g
// Code and JSON strings are matched only to be skipped, so that an `@` inside them starts no tag.
const TAG = /```[^]*?```|`[^`\n]*`|(?<=[\s:[,{])"(?:[^"\\\n]|\\.)*"|(?<=^|\s)@([A-Za-z]\w*)(?=[\s:=({]|$)/g

const comments = new WeakMap<Node, Comment>()

/** The comments before a declaration, and those between its decorators and its name. */
export function commentOf(node: Node): Comment {
  return comments.get(node) ?? comments.set(node, readComment(node)).get(node)!
}

function readComment(node: Node): Comment {
  const { text } = node.getSourceFile()
  const { name, modifiers } = node as { name?: Node; modifiers?: readonly Node[] }
  const tags: CommentTag[] = []
  let description: string | undefined
  for (const part of modifiers?.length ? [...modifiers, name ?? []].flat() : [node]) {
    const before = text.slice(part.pos, part.getStart())
    for (const { 0: comment, index } of before.matchAll(COMMENT)) {
      if (!comment.startsWith('/**')) continue
      const isTrailing =
        part.pos === node.pos &&
        part.pos > 0 &&
        !/[{(]/.test(text[part.pos - 1]!) &&
        !before.slice(0, index).includes('\n') &&
        /^[ \t]*\r?\n/.test(before.slice(index + comment.length))
      const body = bodyOf(comment)
      const found = [...body.matchAll(TAG)].filter((match) => match[1] !== undefined)
      if (!isTrailing) description = body.slice(0, found[0]?.index).trim() || description
      for (const [at, match] of found.entries()) {
        const rest = body.slice(match.index + match[0].length, found[at + 1]?.index)
        tags.push({ name: match[1]!, text: rest.trim(), isTrailing })
      }
    }
  }
  return { description, tags }
}

function bodyOf(comment: string): string {
  return comment
    .slice(3, -2)
    .replace(/\r\n?/g, '\n')
    .replace(/\n[ \t]*\* ?/g, '\n')
}
