import type { MappedTypeNode } from 'typescript/ast'
import type { IndexInfo, MappedType, Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { INHERITED_SIGNATURE, MADE_FROM_ANY, OMIT_WITH_SIGNATURE, type Caveat } from './caveats.js'
import type { PartReader } from './checked-members.js'
import { keyedShape, unionOf, type Member, type Shape } from './shape.js'

/**
 * Whose an index signature is. `own` means that the type was written with it. `row` means that a package allows any
 * member, as a driver's row type does, and that the app has then named the members.
 */
type Provenance = 'own' | 'row' | Caveat

/** The shape of an object type with these members, and with its index signatures. */
export function withIndexSignatures(
  source: Source,
  type: Type,
  members: readonly Member[],
  read: PartReader,
): Shape {
  const signatures = signaturesOf(source, type)
  if (signatures.length === 0) return { kind: 'object', members, rest: undefined }
  const general = signatures.find(({ keyType }) => keyType.flags & source.api.TypeFlags.String)
  const valueTypes = new Set([general ?? [], signatures].flat().map(({ valueType }) => valueType))
  const shape = keyedShape(
    members,
    [...valueTypes].map((valueType) => {
      const alike = signatures.filter((signature) => signature.valueType === valueType)
      const keys = valueType === general?.valueType ? [general] : alike
      return { key: unionOf(keys.map(({ keyType }) => read.key(keyType))), value: read.value(valueType) }
    }),
  )
  const provenance = provenanceOf(source, type, read)
  if (provenance === 'own') return shape
  return provenance === 'row'
    ? { ...shape, enforced: { kind: 'object', members, rest: undefined } }
    : { ...shape, caveat: provenance }
}

/** A type's index signatures, less those for symbols, which JSON does not have. */
export function signaturesOf({ api }: Source, type: Type): IndexInfo[] {
  return type.getIndexInfos().filter(({ keyType }) => !(keyType.flags & api.TypeFlags.ESSymbolLike))
}

function provenanceOf(source: Source, type: Type, read: PartReader): Provenance {
  if (type.isMappedType()) return provenanceInCopy(source, type, read)
  const declared = type.isTypeReference() ? type.getTarget() : type
  const places: unknown[] = type.getSymbol()?.declarations.map((handle) => handle.resolve()) ?? []
  const isWrittenHere = ({ declaration }: IndexInfo): boolean =>
    declaration !== undefined && places.includes(declaration.resolve()?.parent)
  if (signaturesOf(source, type).some(isWrittenHere)) return 'own'
  const parts = type.isIntersectionType() ? type.getTypes() : (declared.getBaseTypes() ?? [])
  const found = parts
    .filter((part) => signaturesOf(source, part).length > 0)
    .map((part) => provenanceInPart(source, type, part, read))
  return (
    found.find((provenance) => typeof provenance === 'object') ??
    (found.includes('own') ? 'own' : (found[0] ?? 'own'))
  )
}

/** For a signature that `type` has from a base, or from one side of its `&`. */
function provenanceInPart(source: Source, type: Type, part: Type, read: PartReader): Provenance {
  const inPart = provenanceOf(source, part, read)
  const added = type
    .getProperties()
    .filter(({ name }) => !part.getProperties().some((each) => each.name === name))
  if (inPart !== 'own' || added.length === 0) return inPart
  const { Any, Unknown } = source.api.TypeFlags
  const isRow = signaturesOf(source, part).every(
    ({ declaration, valueType }) =>
      declaration !== undefined && !source.isOwn(declaration.path) && valueType.flags & (Any | Unknown),
  )
  const isNamedByApp = added.some(({ declarations: [first] }) => first && source.isOwn(first.path))
  if (isRow && isNamedByApp) return 'row'
  // `{ id: number } & Record<string, string>` shows its signature where it is written.
  const isInterface =
    ((part.getSymbol()?.flags ?? 0) & (source.api.SymbolFlags.Interface | source.api.SymbolFlags.Class)) !== 0
  return type.isIntersectionType() && !isInterface ? 'own' : INHERITED_SIGNATURE
}

function provenanceInCopy(source: Source, type: MappedType, read: PartReader): Provenance {
  const original = read.original(type)
  if (!original) return isCopyOfAny(source, type) ? MADE_FROM_ANY : 'own'
  if (signaturesOf(source, original).length === 0) return 'own'
  const hasLostMembers = original.getProperties().length > type.getProperties().length
  return hasLostMembers ? OMIT_WITH_SIGNATURE : provenanceOf(source, original, read)
}

/** To the checker, `Omit<any, 'key'>` and `Partial<any>` look just like `Record<string, any>`. */
function isCopyOfAny(source: Source, type: MappedType): boolean {
  if (!(type.getTemplateType().flags & source.api.TypeFlags.Any)) return false
  const [node] = source.declarationsOf<MappedTypeNode>(type.getSymbol(), source.ast.SyntaxKind.MappedType)
  return node?.type !== undefined && source.ast.isIndexedAccessTypeNode(node.type)
}
