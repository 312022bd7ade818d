import { relative, sep } from 'node:path'
import type { Node, ObjectLiteralExpression } from 'typescript/ast'
import type { EndpointsOptions } from '../../model/options.js'
import type { Source } from '../source/source.js'

const TEST = /\.(?:test|spec|test-d|e2e-spec)\.\w+$|(?:^|\/)(?:tests?|e2e|__\w+__)\//

/** A field of an object that is written out, as `services: [Mailer]` or the short `services`. */
export interface WrittenField {
  readonly object: ObjectLiteralExpression
  readonly value: Node
}

/** The fields with one of these names in the app's files, less its tests. */
export function fieldsCalled(source: Source, names: readonly string[]): WrittenField[] {
  const { ast } = source
  const fields: WrittenField[] = []
  const visit = (node: Node): void => {
    const isField = ast.isPropertyAssignment(node) || ast.isShorthandPropertyAssignment(node)
    if (isField && !ast.isComputedPropertyName(node.name) && names.includes(node.name.text)) {
      const value = ast.isPropertyAssignment(node) ? node.initializer : node.name
      fields.push({ object: node.parent as ObjectLiteralExpression, value })
    }
    node.forEachChild(visit)
  }
  const paths = [...source.ownTexts()].flatMap(([path, text]) =>
    !isTest(source, path) && names.some((name) => text.includes(name)) ? path : [],
  )
  source.filesAt(paths).forEach(visit)
  return fields
}

/**
 * The values that the source gives to an option of the plugin. The generator runs none of the app's code, so it takes
 * every field of that name, unless the checker says that the field belongs to another type.
 */
export function optionValues(source: Source, name: keyof EndpointsOptions): Node[] {
  return fieldsCalled(source, [name]).flatMap(({ object, value }) => {
    const expected = source.checker.getContextualType(object)
    const declared = (expected ? source.alternativesOf(expected) : [])
      .flatMap((type) => type.getProperty(name) ?? [])
      // Where the expected type is inferred from the object itself, it says nothing.
      .filter(({ declarations }) => declarations[0]?.resolve() !== value.parent)
    return declared.length === 0 || declared.some((field) => source.originOf(field) === 'framework')
      ? value
      : []
  })
}

/** Whether a file is one of the app's tests. */
export function isTest({ folder }: Source, path: string): boolean {
  return TEST.test(relative(folder, path).replaceAll(sep, '/'))
}
