import type { InterfaceDeclaration, Node, TypeNode } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import { descriptionOf } from '../source/documentation.js'
import type { Source } from '../source/source.js'
import { scopeFor, type Scope, type Written } from './scope.js'
import {
  behindName,
  isNeverSent,
  keyedShape,
  optionsOf,
  UNDEFINED,
  unionOf,
  unreachable,
  unsupported,
  type IndexSignature,
  type Member,
  type Shape,
} from './shape.js'

/** What reading one kind of syntax needs from the reader of them all. */
export interface SyntaxReader {
  readonly source: Source
  read(node: TypeNode, scope: Scope): Shape
  /** The checker's type, with type parameters left open. */
  typeOf(node: Node): Type
  /** A shape with the tags of its declaration. */
  tagged(shape: Shape, declaration: Node): Shape
  loose(node: Node): () => Shape
  refuse(node: Node): Shape
}

/** The shape of the members between an interface's or an object type's braces. */
export function membersShape(reader: SyntaxReader, nodes: readonly Node[], scope: Scope, owner: Node): Shape {
  const { ast } = reader.source
  const members: Member[] = []
  const signatures: IndexSignature[] = []
  for (const node of nodes) {
    if (ast.isIndexSignatureDeclaration(node)) {
      const value = reader.tagged(reader.read(node.type!, scope), node)
      signatures.push({ key: reader.read(node.parameters[0]!.type!, scope), value })
    } else if (
      ast.isPropertySignatureDeclaration(node) &&
      node.type &&
      !ast.isComputedPropertyName(node.name)
    ) {
      const shape = reader.read(node.type, scope)
      members.push({
        name: node.name.text,
        shape: reader.tagged(node.postfixToken ? unionOf([shape, UNDEFINED]) : shape, node),
        description: descriptionOf(reader.source, node),
        declaration: node,
      })
    } else {
      return unsupported(
        `${node.getText()} is not a member with a plain name and type`,
        'Leave it out of the data.',
        reader.loose(owner),
      )
    }
  }
  return recordShape(signatures, members)
}

/** The shape of an interface: its bases, then its own members from each of its declarations. */
export function interfaceShape(
  reader: SyntaxReader,
  declarations: readonly InterfaceDeclaration[],
  typeArguments: readonly Written[],
): Shape {
  const { source } = reader
  const { name } = declarations[0]!
  const scope: Scope = new Map(
    declarations.flatMap((declaration) => [...scopeFor(declaration, typeArguments)]),
  )
  const own = membersShape(
    reader,
    declarations.flatMap(({ members }) => [...members]),
    scope,
    name,
  )
  const ownNames = own.kind === 'object' ? own.members.map((member) => member.name) : []
  const bases = declarations.flatMap(({ heritageClauses = [] }) =>
    [...heritageClauses].flatMap(({ types }) => [...types]),
  )
  const loose = reader.loose(name)
  const parts = bases.flatMap((base): Shape | [] => {
    const shape = reader.read(base as TypeNode, scope)
    if (behindName(shape).kind === 'nonNull') return []
    const replaced = reader
      .typeOf(base)
      .getProperties()
      .filter((property) => ownNames.includes(property.name))
    const { PropertySignature } = source.ast.SyntaxKind
    const ruled = replaced.find(
      ({ declarations: [first] }) => first?.kind !== PropertySignature || /\.d\.[cm]?ts$/.test(first.path),
    )
    if (ruled && behindName(shape).kind !== 'object') {
      const problem = `${name.text} declares "${ruled.name}" again, which would drop the rules that its schema has for it`
      return unreachable(problem, `Extend Omit<…, '${ruled.name}'> if you mean that.`, loose)
    }
    if (replaced.length === 0) return shape
    const keys = replaced.map((property) => property.name)
    return { kind: 'derived', operation: 'omit', operands: [shape], keys, text: name.text, loose }
  })
  const isEmpty = own.kind === 'object' && ownNames.length === 0 && !own.rest && !own.signatures
  const operands = isEmpty && parts.length > 0 ? parts : [...parts, own]
  return operands.length === 1
    ? operands[0]!
    : { kind: 'derived', operation: 'merge', operands, keys: [], text: name.text, loose }
}

/** The shape of `Record<K, V>`, or of members with index signatures. A literal key is a member, and JSON has no symbols. */
export function recordShape(written: readonly IndexSignature[], declared: readonly Member[] = []): Shape {
  const members = [...declared]
  const signatures = written.flatMap(({ key, value }): IndexSignature | [] => {
    const options = optionsOf(behindName(key))
    if (options.some(({ kind, tags }) => kind === 'string' && !tags))
      return { key: { kind: 'string' }, value }
    for (const option of options)
      if (option.kind === 'literal')
        members.push({ name: String(option.value), shape: value, description: undefined })
    const keys = options.filter(
      (option) => option.kind !== 'literal' && option.kind !== 'never' && !isNeverSent(option),
    )
    return keys.length === 0 ? [] : { key: keys.length < options.length ? unionOf(keys) : key, value }
  })
  return signatures.length === 0
    ? { kind: 'object', members, rest: undefined }
    : keyedShape(members, signatures)
}
