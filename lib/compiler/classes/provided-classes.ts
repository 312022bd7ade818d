import type { ClassDeclaration } from 'typescript/ast'
import { startsApp } from '../source/entry-files.js'
import type { Source } from '../source/source.js'
import type { Compilation } from './compilation.js'
import { classesIn, lineageOf } from './lineage.js'
import { fieldsCalled, isTest } from './plugin-options.js'
import { takesTypedParameters } from './read-class.js'

const STORE = 'IdempotencyStore'

/**
 * The classes that the plugin's options name, as in `{ provide: Mailer, useClass: SmtpMailer }`, where their
 * constructors need the compiler. No handler mentions those. Test files are skipped, so that no fake gets into the build.
 */
export function providedClasses(compilation: Compilation): ClassDeclaration[] {
  const { source } = compilation
  const provided = classesCalled(source, ['useClass', 'inject', 'services', 'filters'])
  return [...provided, ...idempotencyStores(source)].filter((declaration) => {
    const { file } = source.locationOf(declaration)
    return !isTest(source, file) && !startsApp(source, file) && takesTypedParameters(compilation, declaration)
  })
}

/** The class in `idempotency({ store })`. Other packages have a `store` option too, and build that class themselves. */
function idempotencyStores(source: Source): ClassDeclaration[] {
  // Many files have the word "store", so an app with no such class is spared the search.
  if (![...source.ownTexts().values()].some((text) => text.includes(STORE))) return []
  return classesCalled(source, ['store']).filter((store) =>
    lineageOf(source, store).links.some(({ declaration }) =>
      source.is(source.checker.getSymbolOfDeclaration(declaration), 'framework', STORE),
    ),
  )
}

function classesCalled(source: Source, fields: readonly string[]): ClassDeclaration[] {
  return fieldsCalled(source, fields).flatMap(({ value }) => classesIn(source, value))
}
