import type { Node, TypeNode } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import type { Diagnostic } from '../../diagnostics/diagnostic.js'
import type { References } from '../source/references.js'
import type { Source } from '../source/source.js'
import { CheckedTypes } from './checked-types.js'
import { DataClasses } from './data-classes.js'
import { Definitions } from './definitions.js'
import { RetypedSchemas } from './retyped-schemas.js'
import { SchemaMentions } from './schema-mentions.js'
import { SchemaOutputs } from './schema-outputs.js'
import type { Scope, Written } from './scope.js'
import { behindName, holdsSchema, optionsOf, unionOf, type Shape } from './shape.js'
import { descriptionIn } from './tags/spelling.js'
import { Tagging } from './tags/tagging.js'
import { fieldShape } from './written-classes.js'
import { WrittenTypes } from './written-types.js'

/** Turns types into shapes: by the checker where no schema is involved, and by their syntax where one is. */
export class TypeReader {
  readonly mentions: SchemaMentions
  readonly outputs: SchemaOutputs
  readonly written: WrittenTypes
  private readonly tagging: Tagging
  private readonly checked: CheckedTypes
  private readonly definitions = new Definitions()

  constructor(source: Source, references: References) {
    const { definitions } = this
    const retyped = new RetypedSchemas(source)
    this.mentions = new SchemaMentions(source)
    this.outputs = new SchemaOutputs(source, references, retyped)
    this.tagging = new Tagging(source)
    this.checked = new CheckedTypes(source, definitions, this.tagging, new DataClasses(source, references), {
      byDeclaration: (symbol) =>
        this.mentions.behind(symbol) ? this.written.declared(symbol, []) : undefined,
      bySchema: (type) => this.outputs.schemaOf(type),
      byField: (owner, field) => fieldShape(this.written, this.mentions, owner.getSymbol(), field),
    })
    this.written = new WrittenTypes(
      source,
      references,
      retyped,
      definitions,
      this.mentions,
      this.checked,
      this.tagging,
    )
  }

  /** The shape of a type that was written as `node`. `type` is asked for only if no schema is involved. */
  ofAnnotation(node: TypeNode, scope: Scope, type: () => Type): Shape {
    const isWritten = this.written.involvesSchema(node, scope)
    return this.definitions.readWhole(() =>
      isWritten
        ? this.written.read(node, scope)
        : this.checked.read(type(), this.tagging.spellings.of({ node, scope })),
    )
  }

  /** The shape of a written type with type parameters in it, which the checker would leave open. */
  ofSyntax(node: TypeNode, scope: Scope): Shape {
    return this.definitions.readWhole(() => this.written.read(node, scope))
  }

  /** The shape of a type that the checker inferred. */
  ofInferred(type: Type): Shape {
    return this.definitions.readWhole(() => this.checked.read(type))
  }

  /** The stand-in for a shape that cannot be validated. */
  readonly loosened = (shape: { loose: () => Shape }): Shape =>
    this.definitions.readWhole(() => this.definitions.loosen(shape))

  /** The text of the member that a written type is taken from, as in `Query['size']`. */
  descriptionOf(written: Written): string | undefined {
    return descriptionIn(this.tagging.spellings.of(written))
  }

  /** Reads a parameter's tags. A rule among them is reported unless `withParameterTags` applies it. */
  noteParameter(node: Node): void {
    this.tagging.tags.ofParameter(node)
  }

  /** A parameter's shape with the tags that are written on the parameter. */
  withParameterTags(shape: Shape, node: Node, type: Type): Shape {
    const plain = (): Shape => this.loosened({ loose: () => this.checked.structure(type) })
    return this.tagging.apply(
      shape,
      this.tagging.tags.ofParameter(node),
      holdsSchema(shape) ? plain : undefined,
    )
  }

  /** The rules in the app's own files that cannot work, among the types that have been read. */
  warnings(): Diagnostic[] {
    return this.tagging.tags.warnings.all()
  }

  /** Whether some of the types that have been read would cause a warning without the others. */
  hasPartlyFittingRule(): boolean {
    return this.tagging.tags.warnings.hasPartlyFittingRule()
  }

  /**
   * A whole parameter or response typed `{}` is an object, and `rest` says what becomes of its members. Only inside
   * data is `{}` any value.
   */
  withWholeObject(shape: Shape, rest: Shape | undefined): Shape {
    const isOpen = (option: Shape): boolean => behindName(option).kind === 'nonNull'
    const object: Shape = { kind: 'object', members: [], rest }
    const asObject = (option: Shape): Shape => {
      if (option.kind !== 'named') return object
      const { definition } = option
      return this.definitions.read(
        `${definition.file} ${definition.name} ${rest?.kind}`,
        () => definition,
        () => object,
      )
    }
    const options = optionsOf(shape)
    return options.some(isOpen)
      ? unionOf(options.map((option) => (isOpen(option) ? asObject(option) : option)))
      : shape
  }
}
