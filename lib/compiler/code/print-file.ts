import { dirname, parse, relative, sep } from 'node:path'
import { MARK } from '../generated-file.js'
import type { Reference } from '../source/references.js'
import { pascalCase } from '../types/definitions.js'
import type { Constant } from './code.js'
import type { Unit } from './entry-code.js'
import { printAccess, printCode, printName, quote, type Naming } from './print-code.js'
import { withSharedConstants } from './shared-code.js'

const RESERVED = (
  'z derive endpoints module arguments await break case catch class const continue debugger default ' +
  'delete do else enum eval export exports extends false finally for function if implements import in instanceof ' +
  'interface let new null package private protected public require return static super switch this throw true ' +
  'try typeof undefined var void while with yield'
).split(' ')

/** The text of the generated file at `path`. With `keepExtensions` it imports `.ts` files as such. */
export function printFile(
  unit: Unit,
  unreadExports: readonly Reference[],
  path: string,
  keepExtensions: boolean,
): string {
  const { constants, roots } = withSharedConstants(
    unit.constants,
    unit.entries.map(({ code }) => code),
  )
  const taken = new Set(RESERVED)
  const counts = new Map<string, number>()
  const freeName = (wanted: string): string => {
    const stem = wanted.replace(/[^\p{ID_Continue}$]/gu, '_').replace(/^(?![\p{ID_Start}$_])/u, '_')
    let name = stem
    while (taken.has(name)) name = `${stem}${counts.set(stem, (counts.get(stem) ?? 1) + 1).get(stem)}`
    taken.add(name)
    return name
  }

  const libraries = new Set<string>()
  const imports = new Map<string, Map<string, string>>()
  const specifiers = new Map<string, string>()
  const locals = new Map<Constant, string>()
  const nameOf: Naming = (code) => {
    if (code.kind === 'library') return libraries.add(code.name) && code.name
    if (code.kind === 'constant') {
      if (!locals.has(code.constant))
        locals.set(code.constant, freeName(code.constant.name + (code.constant.isShared ? '' : 'Schema')))
      return locals.get(code.constant)!
    }
    const { reference } = code
    if (!specifiers.has(reference.file))
      specifiers.set(reference.file, specifierOf(reference, path, keepExtensions))
    const specifier = reference.specifier ?? specifiers.get(reference.file)!
    const names = imports.get(specifier) ?? new Map<string, string>()
    imports.set(specifier, names)
    if (!names.has(reference.exportName!))
      names.set(
        reference.exportName!,
        freeName(reference.name === 'default' ? pascalCase(parse(reference.file).name) : reference.name),
      )
    return names.get(reference.exportName!) + reference.path.map(printAccess).join('')
  }

  const items = unit.entries.map(({ facts }, index) => {
    const code = roots[index]!
    // Overloads hide a class's real parameters from tsc.
    if (!facts.isCheckable) return `  ${printCode(code, nameOf, '  ', 4)},\n`
    const check = `${nameOf({ kind: 'library', name: 'derive' })}.checked(`
    return `  ${check}${printCode(code, nameOf, '  ', check.length + 4)}),\n`
  })
  for (const reference of unreadExports) {
    const { name, exportName, path: within } = reference
    const key = exportName === '*' ? within.at(-1)! : exportName === 'default' ? 'default' : name
    items.push(
      `  { unread: true, exports: { ${printName(key)}: ${nameOf({ kind: 'import', reference })} } },\n`,
    )
  }
  const declarations = constants.map((constant) => {
    const head = `const ${nameOf({ kind: 'constant', constant })} = `
    return head + printCode(constant.code, nameOf, '', head.length)
  })
  const head = [
    `${MARK} Do not edit: change the handlers, and run it again.`,
    ...(libraries.has('derive') ? ["import * as derive from 'fastify-endpoints/generated'"] : []),
    ...(libraries.has('z') ? ["import * as z from 'zod'"] : []),
    // In the order of use, which is the order in which a scan evaluates the files.
    ...[...imports].map(([specifier, names]) => printImport(specifier, names)),
  ]
  const list = `export const endpoints: readonly object[] = [\n${items.join('')}]\n`
  return [head.join('\n'), ...declarations, list].join('\n\n')
}

function printImport(specifier: string, names: ReadonlyMap<string, string>): string {
  const named = [...names].filter(([exported]) => exported !== 'default' && exported !== '*')
  const list = named.map(([exported, local]) =>
    exported === local ? local : `${printName(exported)} as ${local}`,
  )
  const clauses = [names.get('default') ?? [], list.length > 0 ? `{ ${list.join(', ')} }` : []].flat()
  const whole = names.has('*') ? [`* as ${names.get('*')}`] : []
  return [...(clauses.length > 0 ? [clauses.join(', ')] : []), ...whole]
    .map((clause) => `import ${clause} from ${quote(specifier)}`)
    .join('\n')
}

function specifierOf({ file }: Reference, from: string, keepExtensions: boolean): string {
  const path = relative(dirname(from), file).replaceAll(sep, '/')
  const target = keepExtensions ? path : path.replace(/\.([cm]?)tsx?$/, '.$1js')
  return target.startsWith('../') ? target : `./${target}`
}
