import type { TypeNode } from 'typescript/ast'
import type { Subject } from '../../reflection/subject.js'
import type { Source } from '../source/source.js'
import { referredName } from '../types/scope.js'
import { foreignRulesOn } from '../types/tags/foreign-rules.js'
import { classAt, lineageOf } from './lineage.js'

/** Warns of `@FromBody(schema) user: UserDto`, where the class has validation decorators. Only the schema runs. */
export function warnOfUnusedClassRules(source: Source, type: TypeNode | undefined, subject: Subject): void {
  // Nearly all such types are `z.infer<...>`, and are passed over without a question to the checker.
  if (!type || !source.ast.isTypeReferenceNode(type) || type.typeArguments) return
  const declaration = classAt(source, referredName(source, type)!)
  const rules = (declaration ? lineageOf(source, declaration).links : [])
    .flatMap((link) => [...link.declaration.members])
    .map((member) => foreignRulesOn(source, member))
    .find((found) => found !== undefined)
  if (!rules) return
  const problem = `only its schema is checked, and the rules of ${rules.tool} on ${type.getText()} are not applied.`
  const fix = 'Remove the schema to take the class itself, or type the parameter as z.infer of the schema.'
  subject.report('unusedClassRules', problem, fix)
}
