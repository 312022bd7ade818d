import type { Node, PropertyDeclaration, TypeAliasDeclaration } from 'typescript/ast'
import type { Symbol, Type, UnionType } from 'typescript/sync'
import { descriptionOf } from '../source/documentation.js'
import type { Source } from '../source/source.js'
import { AliasNames } from './alias-names.js'
import { isList, listShape } from './checked-lists.js'
import type { PartReader } from './checked-members.js'
import { objectShape } from './checked-objects.js'
import { scalarShape } from './checked-scalars.js'
import { hiddenByTransformer } from './class-decorators.js'
import type { DataClasses } from './data-classes.js'
import { instanceName, type Definitions } from './definitions.js'
import { indexedDefinition } from './indexed-names.js'
import { UNDEFINED, unionOf, type Definition, type Member, type Shape } from './shape.js'
import { descriptionIn, sharedTags, type Spelling } from './tags/spelling.js'
import { isDescription, isRule, type Tag } from './tags/tag.js'
import type { Tagging } from './tags/tagging.js'
import { unwrittenAnyOf } from './unwritten-any.js'

/** The functions that find the schemas behind one of the checker's types. */
export interface SchemaFinders {
  /** The shape of a declared type, if it mentions a schema. */
  byDeclaration(symbol: Symbol): Shape | undefined
  /** The schema that an object type is inferred from. */
  bySchema(type: Type): Shape | undefined
  /** The shape of a class's field, if its written type mentions a schema. */
  byField(owner: Type, field: PropertyDeclaration): Shape | undefined
}

/** Reads the checker's types, in which generics, mapped and conditional types are already worked out. */
export class CheckedTypes {
  private readonly aliases: AliasNames

  constructor(
    private readonly source: Source,
    private readonly definitions: Definitions,
    private readonly tagging: Tagging,
    private readonly classes: DataClasses,
    private readonly finders: SchemaFinders,
  ) {
    this.aliases = new AliasNames(source)
  }

  /** The shape of a type, with the tags that its `spelling` leads to. */
  read(type: Type, spelling: Spelling = []): Shape {
    // The value of a binder is no component called `From`.
    if (this.source.hasBinderMark(type)) return this.union(type as UnionType, spelling)
    const { tagging } = this
    const isPlain =
      tagging.matcher.keyOf(spelling) === '' &&
      spelling.every(({ tags, entry }) => tags.length === 0 && !entry)
    const isUnion = type.isUnionType() && !(type.flags & this.source.api.TypeFlags.Boolean)
    const options = isPlain ? [] : isUnion ? spelling : tagging.matcher.optionsFor(type, spelling)
    const scalar = this.scalar(type)
    if (scalar) return this.taggedScalar(type, scalar, options)
    const own = this.nameOf(type)
    const declared = own && this.typeArgumentsOf(type).length === 0 && this.finders.byDeclaration(own)
    const symbol = own ?? this.aliases.of(type, spelling)
    const ownSpelling = symbol ? tagging.spellings.ofDeclared(symbol) : []
    const isOuter = (tag: Tag): boolean => !ownSpelling.some(({ tags }) => tags.includes(tag))
    // The tags of a union's options are applied one by one, so with more of them it is not the named type.
    if (isUnion && !symbol && options.some(({ entry }) => entry)) return this.union(type, options)
    if (
      isUnion &&
      !declared &&
      options.some(({ tags }) => tags.some((tag) => isOuter(tag) && (!symbol || !isDescription(tag))))
    )
      return this.union(type, options)
    const indexed = symbol || isUnion ? undefined : indexedDefinition(this.source, type, spelling)
    if (indexed) {
      const structure = (): Shape => this.schemaOrStructure(type, options)
      return tagging.apply(
        this.definitions.read(`${type.id} indexed`, () => indexed, structure),
        sharedTags(options),
      )
    }
    const shape =
      declared || this.defined(type, symbol, own ? this.typeArgumentsOf(type) : [], options, ownSpelling)
    return tagging.apply(shape, sharedTags(options).filter(isOuter))
  }

  /** The schema that a type is inferred from, or else its structure. */
  schemaOrStructure(type: Type, spelling: Spelling = []): Shape {
    return this.finders.bySchema(type) ?? this.structure(type, spelling)
  }

  /** A type's shape, whatever its name or schema. */
  structure(type: Type, spelling: Spelling = []): Shape {
    const { source } = this
    const scalar = this.scalar(type)
    if (scalar) return scalar
    if (type.isUnionType()) return this.union(type, spelling)
    const parts = this.partReader(type, spelling)
    if (type.isTypeReference() && isList(source, type)) return listShape(source, type, parts.item)
    const shape = objectShape(source, type, parts)
    return shape.kind === 'refused' ? this.classes.reconsider(type, shape) : shape
  }

  private scalar(type: Type): Shape | undefined {
    return scalarShape(this.source, type, (hole) => this.read(hole))
  }

  /** `Email | Uuid | 'me'` is one `string` to the checker, so each option of the spelling is read by itself. */
  private taggedScalar(type: Type, shape: Shape, spelling: Spelling): Shape {
    const { tagging } = this
    const isMerged = spelling.length > 1 && ['string', 'number', 'bigint'].includes(shape.kind)
    const options = (isMerged ? spelling : []).flatMap(({ tags, parts }) => {
      const narrower = tagging.matcher.typesIn(parts, type).filter((option) => option !== type)
      return (narrower.length > 0 ? narrower : [type]).map((option) => ({ option, tags }))
    })
    const whole = options.filter(({ option }) => option === type)
    // An option that allows every value makes the others needless.
    if (whole.length === 0 || whole.some(({ tags }) => !tags.some(isRule)))
      return tagging.apply(shape, sharedTags(spelling))
    const distinct = new Map(
      options.map((each) => [`${each.option.id} ${each.tags.map(({ id }) => id).join()}`, each]),
    )
    return unionOf([...distinct.values()].map(({ option, tags }) => tagging.apply(this.read(option), tags)))
  }

  /** Reads a type once for each set of tags inside it: `Box<Quantity>` and `Box<number>` are one type to the checker. */
  private defined(
    type: Type,
    symbol: Symbol | undefined,
    typeArguments: readonly Type[],
    options: Spelling,
    ownSpelling: Spelling,
  ): Shape {
    const { source, tagging } = this
    const inner = symbol && typeArguments.length === 0 ? '' : tagging.matcher.keyOf(options)
    const isUsual = inner === '' || inner === tagging.matcher.keyOf(ownSpelling)
    const declaration = symbol?.declarations.find(
      ({ kind }) => kind !== source.ast.SyntaxKind.VariableDeclaration,
    )
    const node = declaration?.resolve()
    const ownTags = node ? tagging.tags.of(node) : []
    const spelling = (isUsual ? ownSpelling : options).map((option) => ({
      ...option,
      tags: option.tags.filter((tag) => !ownTags.includes(tag)),
    }))
    const describe = (): Partial<Definition> => {
      if (!symbol) return {}
      const shapes = typeArguments.map((argument, index) =>
        this.read(argument, this.argumentIn(spelling, node!, index)),
      )
      return {
        name: instanceName(symbol.name, shapes),
        file: declaration!.path,
        isInstance: typeArguments.length > 0,
        description: descriptionOf(source, node!),
      }
    }
    return this.definitions.read(`${type.id} ${symbol?.id} ${isUsual ? '' : inner}`, describe, () => {
      const shape = this.schemaOrStructure(type, spelling)
      const inherited = type.isUnionType() ? [] : sharedTags(ownSpelling)
      return tagging.apply(
        shape,
        [...inherited, ...ownTags].filter((tag) => !isDescription(tag)),
      )
    })
  }

  private argumentIn(spelling: Spelling, declaration: Node, index: number): Spelling {
    const parameter = (declaration as TypeAliasDeclaration).typeParameters?.[index]
    const written = spelling
      .flatMap(({ parts }) => parts)
      .map(({ scope }) => parameter && scope.get(parameter))
      .find(Boolean)
    return written ? this.tagging.spellings.of(written) : []
  }

  private partReader(owner: Type, spelling: Spelling): PartReader {
    const { spellings } = this.tagging
    return {
      member: (property, type) => this.member(owner, spelling, property, type),
      item: (type, position) => this.read(type, spellings.ofItem(spelling, position)),
      key: (type) => this.read(type, spellings.ofKeys(spelling)),
      value: (type) => this.read(type, spellings.ofValues(spelling)),
      other: (type) => this.read(type),
      original: (type) => this.tagging.origins.originalOf(type),
      within: (type) => this.partReader(type, []),
    }
  }

  private member(owner: Type, spelling: Spelling, property: Symbol, type: Type): Member {
    const { source, tagging } = this
    const origin = tagging.origins.of(owner, property.name)
    const spelt = tagging.spellings.ofMember(spelling, origin)
    const first = source.originOf(property) === 'other' ? property.declarations[0]?.resolve() : undefined
    const written = first && source.ast.isPropertyDeclaration(first) && this.finders.byField(owner, first)
    const read = written || this.read(type, spelt)
    const shape =
      !written && property.flags & source.api.SymbolFlags.Optional ? unionOf([read, UNDEFINED]) : read
    const tags = written ? [] : tagging.spellings.tagsOfMember(origin)
    const declarations = [first ?? [], origin.declarations, origin.replaced].flat()
    const caveat =
      first &&
      (hiddenByTransformer(source, first) ??
        (owner.isMappedType() ? undefined : unwrittenAnyOf(source, first, type)))
    return {
      name: property.name,
      shape: tagging.apply(caveat ? { ...shape, caveat } : shape, tags),
      description:
        declarations.map((node) => descriptionOf(source, node)).find(Boolean) ?? descriptionIn(spelt),
      declaration: declarations[0],
    }
  }

  /** The interface, class, enum or alias that makes a type a component. */
  private nameOf(type: Type): Symbol | undefined {
    const { source } = this
    const { SymbolFlags } = source.api
    const symbol = type.getAliasSymbol() ?? type.getSymbol()
    const named = SymbolFlags.TypeAlias | SymbolFlags.Interface | SymbolFlags.Class | SymbolFlags.Enum
    const origin = source.originOf(symbol)
    return symbol && symbol.flags & named && origin !== 'platform' && origin !== 'zod' ? symbol : undefined
  }

  private typeArgumentsOf(type: Type): readonly Type[] {
    if (type.getAliasSymbol()) return type.getAliasTypeArguments()
    if (!type.isTypeReference()) return []
    // The last of an interface's arguments may be its `this`.
    const count = type.getTarget().getLocalTypeParameters().length
    return count === 0 ? [] : this.source.typeArguments.of(type).slice(0, count)
  }

  private union(type: UnionType, spelling: Spelling): Shape {
    // `Status | undefined` is flat to the checker, and only its origin still holds the name.
    const origin = type.getOrigin()
    const options = (origin?.isUnionType() ? origin : type).getTypes()
    // `(number | Formula) & (string | Formula)` has the option `number & Formula`, which adds nothing to `Formula`.
    const isNeedless = (option: Type): boolean =>
      option.isIntersectionType() &&
      option.getTypes().some(({ flags }) => flags & this.source.api.TypeFlags.Primitive) &&
      option.getTypes().some((part) => type.getTypes().includes(part))
    return unionOf(
      options
        .filter((option) => !isNeedless(option) && !this.source.isBinderMark(option))
        .map((option) => this.read(option, spelling)),
    )
  }
}
