import type { IndexedAccessTypeNode, IntersectionTypeNode, MappedTypeNode, Node } from 'typescript/ast'
import { typeArgumentsOf, unaliased, type Scope, type Written } from './scope.js'
import {
  behindName,
  definedPart,
  optionsOf,
  UNDEFINED,
  unionOf,
  type Derivation,
  type Shape,
} from './shape.js'
import { recordShape, type SyntaxReader } from './written-objects.js'

/** The shape of one of the language's own generic types; `undefined` where rules would be lost. */
export function utilityShape(reader: SyntaxReader, name: string, written: Written): Shape | undefined {
  const [first, second] = typeArgumentsOf(written) as [Written, Written?]
  const operand = reader.read(first.node, first.scope)
  switch (name) {
    case 'Array':
    case 'ReadonlyArray':
      return { kind: 'array', element: operand }
    case 'Readonly':
    case 'NoInfer':
      return operand
    case 'Record':
      return second && recordShape([{ key: operand, value: reader.read(second.node, second.scope) }])
    case 'NonNullable':
      return derive(reader, written.node, 'nonNullable', [operand])
    case 'Partial':
    case 'Required':
      return unionOf(
        optionsOf(behindName(operand)).map((option) => {
          const isPartial = name === 'Partial'
          if (option.kind === 'record') return { ...option, isPartial }
          if (option.kind === 'object' && option.signatures)
            return {
              ...option,
              members: option.members.map(({ shape, ...member }) => ({
                ...member,
                shape: isPartial ? unionOf([shape, UNDEFINED]) : definedPart(shape),
              })),
            }
          return isKeptBy(option)
            ? option
            : derive(reader, written.node, isPartial ? 'partial' : 'required', [option])
        }),
      )
    case 'Pick':
    case 'Omit': {
      const keys = second && keysOf(reader, second)
      return keys && derive(reader, written.node, name === 'Pick' ? 'pick' : 'omit', [operand], keys)
    }
    default:
      return undefined
  }
}

/** The shape of `T['key']` or `T[number]`. */
export function indexedShape(
  reader: SyntaxReader,
  node: IndexedAccessTypeNode,
  scope: Scope,
): Shape | undefined {
  const owner = reader.read(node.objectType, scope)
  if (node.indexType.kind === reader.source.ast.SyntaxKind.NumberKeyword)
    return derive(reader, node, 'element', [owner])
  const keys = keysOf(reader, { node: node.indexType, scope })
  const plain = behindName(owner)
  const memberShape = (key: string): Shape =>
    (plain.kind === 'object' ? plain.members.find(({ name }) => name === key)?.shape : undefined) ??
    derive(reader, node, 'member', [owner], [key])
  return keys && unionOf(keys.map(memberShape))
}

/** The shape of `{ [K in keyof T]: T[K] }`, with which `Prettify` and its kind copy a type. */
export function copiedShape(reader: SyntaxReader, node: MappedTypeNode, scope: Scope): Shape | undefined {
  const { ast } = reader.source
  const {
    typeParameter: { name, constraint },
    type,
    nameType,
    questionToken,
  } = node
  if (nameType || questionToken || !type || !constraint) return undefined
  if (!ast.isIndexedAccessTypeNode(type) || !ast.isTypeOperatorNode(constraint)) return undefined
  const isCopy =
    constraint.operator === ast.SyntaxKind.KeyOfKeyword &&
    constraint.type.getText() === type.objectType.getText() &&
    type.indexType.getText() === name.text
  return isCopy ? reader.read(type.objectType, scope) : undefined
}

/** The shape of `A & B`, for objects. */
export function intersectionShape(reader: SyntaxReader, node: IntersectionTypeNode, scope: Scope): Shape {
  const isEmpty = (shape: Shape): boolean =>
    ['nonNull', 'nonPrimitive'].includes(behindName(shape).kind) ||
    (shape.kind === 'object' && shape.members.length === 0 && !shape.rest && !shape.signatures)
  const parts = [...node.types].map((part) => reader.read(part, scope)).filter((shape) => !isEmpty(shape))
  if (parts.length === 1) return derive(reader, node, 'nonNullable', parts)
  // `Base & (A | B)` is `(Base & A) | (Base & B)`.
  const combinations = parts.reduce<Shape[][]>(
    (earlier, part) =>
      earlier.flatMap((operands) => optionsOf(behindName(part)).map((option) => [...operands, option])),
    [[]],
  )
  return unionOf(combinations.map((operands) => derive(reader, node, 'merge', operands)))
}

function derive(
  reader: SyntaxReader,
  node: Node,
  operation: Derivation['operation'],
  operands: readonly Shape[],
  keys: readonly string[] = [],
): Shape {
  const text = node.getText().replace(/\s+/g, ' ')
  return { kind: 'derived', operation, operands, keys, text, loose: reader.loose(node) }
}

/** What `Partial` and `Required` leave as it is. */
function isKeptBy({ kind }: Shape): boolean {
  return ['null', 'undefined', 'string', 'number', 'boolean', 'bigint', 'literal'].includes(kind)
}

function keysOf(reader: SyntaxReader, written: Written): string[] | undefined {
  const options = reader.source.alternativesOf(reader.typeOf(unaliased(reader.source, written).node))
  const keys = options.flatMap((option) => (option.isLiteralType() ? [String(option.value)] : []))
  return keys.length === options.length ? keys : undefined
}
