import type { Symbol, Type } from 'typescript/sync'
import type { Source } from '../source/source.js'

// An alias of something computed from a value, other than a zod schema.
const COMPUTED = /\btype\s+\w+\s*=\s*(?!\w+\.(?:infer|input|output)\b)[\w.<(\s]*typeof\b/

/** Finds the names that the checker forgets, as in `type User = typeof users.$inferSelect`. */
export class AliasNames {
  private byType: ReadonlyMap<Type, Symbol | undefined> | undefined

  constructor(private readonly source: Source) {}

  /** The app's first alias of a computed object type. */
  of(type: Type): Symbol | undefined {
    if (!type.isMappedType() || this.source.originOf(type.getSymbol()) === 'zod') return undefined
    return (this.byType ??= this.search()).get(type)
  }

  private search(): Map<Type, Symbol | undefined> {
    const { source } = this
    const paths = [...source.ownTexts()].flatMap(([path, text]) => (COMPUTED.test(text) ? path : []))
    const names = source
      .filesAt(paths)
      .flatMap(({ statements }) => [...statements])
      .filter((statement) => source.ast.isTypeAliasDeclaration(statement))
      .filter((alias) => COMPUTED.test(alias.getText()))
      .map(({ name }) => name)
      .reverse()
    const symbols = source.symbolsAt(names)
    return new Map(source.types.ofAll(names).map((type, index) => [type, symbols[index]]))
  }
}
