import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isIdentifier, isSourceFile, isVariableDeclaration, type Node } from 'typescript/ast'
import { API, SymbolFlags, type Checker, type Symbol } from 'typescript/sync'
import { repository } from '../support/folders.js'

export const snapshotPath = join(import.meta.dirname, 'public-api.txt')

const { name, exports } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
const dist = join(repository, 'dist')

/** What users can import, with the file of its types. */
export const entryPoints = Object.entries<{ types?: string }>(exports).flatMap(([path, { types }]) =>
  types ? [{ specifier: name + path.slice(1), types: join(repository, types) }] : [],
)

/** The exported names of each entry point, then their declarations and all that those reach, without comments. */
export function publicApi() {
  const api = new API({ cwd: repository })
  try {
    const config = api.parseConfigFile(join(repository, 'tsconfig.build.json'))
    const program = api.createProgram(
      entryPoints.map(({ types }) => types),
      config.options,
    )
    const { checker } = program.getProject()
    const reached = new Set<Symbol>()
    const lists = entryPoints.map(({ specifier, types }) => {
      const module = checker.getSymbolAtLocation(program.getSourceFile(types)!)!
      const names = checker.getExportsOfModule(module).map((exported) => {
        const symbol = original(checker, exported)
        reached.add(symbol)
        return exported.name === symbol.name ? exported.name : `${exported.name} = ${symbol.name}`
      })
      return `# ${specifier}\n\n${names.sort().join('\n')}`
    })
    return `${[...lists, '# Declarations', ...declarations(checker, reached)].join('\n\n')}\n`
  } finally {
    api.close()
  }
}

/** Sorted by name and free of paths, so that moving a declaration changes nothing. */
function declarations(checker: Checker, reached: Set<Symbol>) {
  const texts = new Set<string>()
  // A set's loop also visits what is added to it on the way.
  for (const symbol of reached) {
    const nodes = symbol.declarations
      .filter(({ path }) => path.startsWith(dist))
      .flatMap((handle) => statementOf(handle.resolve()!) ?? [])
    for (const used of checker.getSymbolAtLocation(nodes.flatMap(identifiersIn))) {
      if (used) reached.add(original(checker, used))
    }
    if (nodes.length > 0) texts.add(`${symbol.name} ${nodes.map(textOf).join('\n')}`)
  }
  return [...texts].sort().map((text) => text.slice(text.indexOf(' ') + 1))
}

function original(checker: Checker, symbol: Symbol) {
  return symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
}

/** The top-level statement that declares a symbol. Members and parameters have none of their own. */
function statementOf(declaration: Node): Node | undefined {
  const node = isVariableDeclaration(declaration) ? declaration.parent.parent : declaration
  return node.parent && isSourceFile(node.parent) ? node : undefined
}

function identifiersIn(node: Node): Node[] {
  const found = isIdentifier(node) ? [node as Node] : []
  node.forEachChild((child) => void found.push(...identifiersIn(child)))
  return found
}

function textOf(node: Node) {
  return node
    .getText()
    .replace(/^ *\/\*\*[^]*?\*\/\n|^ *(#private|private (?!constructor).*);\n/gm, '')
    .replace(/^(export )?(declare )?|import\(["']\.[^)]*\)\./g, '')
}
