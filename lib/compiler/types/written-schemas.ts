import type { Node } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { References } from '../source/references.js'
import type { Source } from '../source/source.js'
import type { RetypedSchemas } from './retyped-schemas.js'
import { sideOf } from './schema-outputs.js'
import { referredName, typeArgumentsOf, unaliased, type Written } from './scope.js'
import { unreachable, type Shape } from './shape.js'

/** Which side of a schema a type names, if it is `z.infer`, `z.output` or `z.input`. */
export function inferredSide(source: Source, node: Node): 'input' | 'output' | undefined {
  const name = referredName(source, node)
  const symbol = name && source.symbolAt(name)
  if (source.is(symbol, 'zod', 'output', 'infer', 'TypeOf')) return 'output'
  return source.is(symbol, 'zod', 'input') ? 'input' : undefined
}

/** The schema in `z.infer<typeof S>`, with every rule, or the reason why it cannot be had. */
export function schemaShape(
  source: Source,
  references: References,
  retyped: RetypedSchemas,
  written: Written,
  loose: () => Shape,
): Shape {
  const [argument] = typeArgumentsOf(written)
  const value = argument && valueOf(source, argument)
  if (!value) {
    const fix = 'Put the schema in an exported constant S, and write z.infer<typeof S>.'
    return unreachable(`${written.node.getText()} does not name one schema`, fix, loose)
  }
  const reference = references.to(value.symbol, written.node, value.path)
  const { name, exportName } = reference
  if (exportName === undefined && !source.isOwn(value.symbol.declarations[0]!.path)) {
    return unreachable(
      `the schema ${name} is not a value of any package that the app imports, so its rules cannot be applied`,
      `Import from an entry point that exports ${name} as a value, not with \`export type\`; or write the type yourself.`,
      loose,
    )
  }
  if (exportName === undefined) {
    return unreachable(
      `the schema ${name} is not exported, so its rules cannot be applied`,
      `Export ${name} from the top level of its file.`,
      loose,
    )
  }
  const asInput = inferredSide(source, written.node) === 'input'
  // The types of zod 3 take only schemas of zod 3, so the common case needs no look at the schema itself.
  const isZod3 = source.symbolAt(referredName(source, written.node)!)!.declarations[0]!.path.includes('/v3/')
  if (isZod3) return unreachable(`${name} is a schema of zod 3`, 'Write it with zod 4.', loose)
  if (asInput && !givesItsInput(source, value.node)) {
    const problem = `${name} changes the type of its input, so the handler would not get the z.input that it declares`
    return unreachable(problem, `Write z.infer<typeof ${name}>.`, loose)
  }
  return { kind: 'schema', reference, asInput, caveat: retyped.caveatOf(value.symbol) }
}

interface Value {
  readonly symbol: Symbol
  readonly path: readonly string[]
  readonly node: Node
}

/** The constant, and the properties within it, that a `typeof` names. */
export function valueOf(source: Source, written: Written): Value | undefined {
  const { ast, api } = source
  const { node, scope } = unaliased(source, written)
  if (ast.isIndexedAccessTypeNode(node)) {
    const owner = valueOf(source, { node: node.objectType, scope })
    const key = unaliased(source, { node: node.indexType, scope }).node
    if (!owner || !ast.isLiteralTypeNode(key) || !ast.isStringLiteral(key.literal)) return undefined
    return { ...owner, path: [...owner.path, key.literal.text], node }
  }
  const entity = ast.isTypeQueryNode(node)
    ? node.exprName
    : ast.isImportTypeNode(node)
      ? node.qualifier
      : undefined
  if (!entity) return undefined
  const names = namesIn(source, entity)
  const { Variable, Class, Property } = api.SymbolFlags
  for (const [index, name] of names.entries()) {
    const symbol = source.symbolAt(name)
    if (!symbol || !(symbol.flags & (Variable | Class | Property))) continue
    return { symbol, path: names.slice(index + 1).map((part) => part.getText()), node }
  }
  return undefined
}

function namesIn(source: Source, entity: Node): Node[] {
  return source.ast.isQualifiedName(entity) ? [...namesIn(source, entity.left), entity.right] : [entity]
}

function givesItsInput(source: Source, schema: Node): boolean {
  const type = source.checker.getTypeAtLocation(schema)
  const [input, output] = [sideOf(source, type, 'input'), sideOf(source, type, 'output')]
  return input !== undefined && output !== undefined && source.checker.isTypeAssignableTo(output, input)
}
