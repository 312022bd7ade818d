// A class with only fields is data. A response sends its members, and a request also needs the class itself.
import { resolve } from 'node:path'
import type { ClassDeclaration, ModifiersBase, Node } from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import type { Reference, References } from '../source/references.js'
import type { Source } from '../source/source.js'
import { dataPropertiesOf } from './checked-members.js'
import { changingDecoratorIn, validatorFor } from './class-decorators.js'
import {
  unsupported,
  type ClassOfData,
  type Construction,
  type Member,
  type RefusedType,
  type Shape,
} from './shape.js'

const FIELDS_ONLY = 'A class is data only if it has nothing but fields.'

/** Tells the classes that are data from those that are not. */
export class DataClasses {
  private readonly known = new Map<Symbol, ClassOfData>()

  constructor(
    private readonly source: Source,
    private readonly references: References,
  ) {}

  /** The shape of a class that is data, in place of its `refusal`. Any other class's refusal gains the reason. */
  reconsider(type: Type, refusal: RefusedType): Shape {
    const { source } = this
    const symbol = type.getSymbol()
    const [declaration] = source.declarationsOf<ClassDeclaration>(
      symbol,
      source.ast.SyntaxKind.ClassDeclaration,
    )
    // `typeof Store` has the class's symbol too.
    if (!declaration || !type.isTypeReference() || source.originOf(symbol) !== 'other') return refusal
    const obstacle = this.obstacleIn(type, declaration)
    if (obstacle) return { ...refusal, fix: `${FIELDS_ONLY} ${obstacle} ${refusal.fix}` }
    const fields = refusal.loose()
    if (fields.kind !== 'object') return refusal
    if (!this.known.has(symbol!)) this.known.set(symbol!, this.describe(type, declaration))
    const members = fields.members.map((member): Member =>
      this.isPublic(member) ? member : { ...member, isPrivate: true },
    )
    // A `#name` is private too, and is not among the members.
    const hasPrivate = members.filter(({ isPrivate }) => !isPrivate).length < type.getProperties().length
    return {
      ...fields,
      members,
      instanceOf: this.known.get(symbol!)!,
      ...(hasPrivate && { isNarrower: true }),
    }
  }

  /** What keeps a class from being data, as advice. */
  private obstacleIn(type: Type, declaration: ClassDeclaration): string | undefined {
    const { source } = this
    const { name } = type.getSymbol()!
    const fields = new Set(dataPropertiesOf(source, type).map(({ symbol }) => symbol))
    const isField = (member: Symbol): boolean =>
      source.originOf(member) !== 'platform' && (fields.has(member) || member.name.startsWith('#'))
    const behaviour = type.getProperties().find((member) => !isField(member))
    if (behaviour) return `Move ${behaviour.name} out of ${name}, if you can.`
    if (declaration.modifierFlags & source.ast.ModifierFlags.Abstract)
      return `${name} is abstract, so name its subclasses instead.`
    // A signature that is no constructor's, as a mixin's `new (...args: any[])`, says nothing of parameters.
    const needsMore = source.symbolTypes
      .of(type.getSymbol()!)
      .getConstructSignatures()
      .filter((signature) => signature.declaration?.kind === source.ast.SyntaxKind.Constructor)
      .some(
        (signature) =>
          signature.parameters.length > 0 ||
          !this.isPublic({ declaration: signature.declaration!.resolve() }),
      )
    return needsMore ? `Declare the fields of ${name} in its body, and remove its constructor.` : undefined
  }

  private isPublic({ declaration }: Pick<Member, 'declaration'>): boolean {
    const { Private, Protected } = this.source.ast.ModifierFlags
    return !(((declaration as ModifiersBase | undefined)?.modifierFlags ?? 0) & (Private | Protected))
  }

  /** Most classes are only ever sent, so nothing is looked up until a request needs it. */
  private describe(type: Type, declaration: ClassDeclaration): ClassOfData {
    let construction: Construction | RefusedType | undefined
    return { construction: () => (construction ??= this.construction(type, declaration)) }
  }

  private construction(type: Type, declaration: ClassDeclaration): Construction | RefusedType {
    const { source } = this
    const reference = this.references.to(type.getSymbol()!, declaration)
    const { name } = reference
    if (reference.exportName === undefined) {
      const problem = `the class ${name} is not exported, so no instance of it can be made`
      return {
        ...unsupported(problem, `Export ${name} from the top level of its file.`),
        mistake: 'notExported',
      }
    }
    const members = type
      .getProperties()
      .flatMap(({ declarations }) => declarations.flatMap((handle) => handle.resolve() ?? []))
    const declarations = withBases(source, [declaration, ...members.map(({ parent }) => parent)], members)
    const changing = changingDecoratorIn(source, declarations)
    if (changing) {
      const fix =
        'Remove it, and do that work in the handler; or use a zod schema with .transform(), with z.infer.'
      return unsupported(`${changing} would change a value, and is not run`, fix)
    }
    const specifier = validatorFor(source, declarations)
    const file = resolve(declaration.getSourceFile().fileName)
    const imported = (exportName: string): Reference => ({
      name: exportName,
      file,
      specifier,
      exportName,
      path: [],
    })
    const validator = specifier ? [imported('validate'), imported('getMetadataStorage')] : undefined
    return { kind: 'construction', reference, validator, declarations }
  }
}

/**
 * Some classes and the classes that they extend, each followed by its members. A member that a mixin such as
 * `PickType` has left out is not among them.
 */
function withBases(source: Source, classes: readonly Node[], members: readonly Node[]): Set<Node> {
  const { ast } = source
  const names = new Set(members.map(nameOf))
  const found = new Set<Node>(classes)
  for (const node of found) {
    if (!ast.isClassDeclaration(node)) continue
    for (const member of node.members) if (names.has(nameOf(member))) found.add(member)
    const bases =
      source.checker.getDeclaredTypeOfSymbol(source.checker.getSymbolOfNode(node)!).getBaseTypes() ?? []
    for (const base of bases)
      for (const each of source.declarationsOf(base.getSymbol(), ast.SyntaxKind.ClassDeclaration))
        found.add(each)
  }
  return found
}

function nameOf(member: Node): string | undefined {
  return (member as { name?: Node }).name?.getText()
}
