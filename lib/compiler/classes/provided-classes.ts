import type { ClassDeclaration } from 'typescript/ast'
import { startsApp } from '../source/entry-files.js'
import type { Compilation } from './compilation.js'
import { classesIn } from './lineage.js'
import { fieldsCalled, isTest } from './plugin-options.js'
import { takesTypedParameters } from './read-class.js'

/**
 * The classes that the plugin's options name, as in `{ provide: Mailer, useClass: SmtpMailer }`, where their
 * constructors need the compiler. No handler mentions those. Test files are skipped, so that no fake gets into the build.
 */
export function providedClasses(compilation: Compilation): ClassDeclaration[] {
  const { source } = compilation
  return fieldsCalled(source, ['useClass', 'inject', 'services', 'filters'])
    .flatMap(({ value }) => classesIn(source, value))
    .filter((declaration) => {
      const { file } = source.locationOf(declaration)
      return (
        !isTest(source, file) && !startsApp(source, file) && takesTypedParameters(compilation, declaration)
      )
    })
}
