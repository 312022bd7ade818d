import { isClassValidator } from '../types/class-decorators.js'
import {
  behindName,
  isInstance,
  leavesOf,
  type Construction,
  type Derivation,
  type Member,
  type RefusedType,
  type Shape,
} from '../types/shape.js'
import { labelOf } from '../types/tags/tag.js'
import { refusalIn, walkShape } from '../types/walk-shape.js'
import type { Compilation } from './compilation.js'
import { lostRule } from './refinements.js'
import type { TypedParameter } from './typed-parameter.js'

/** Reports the parts of a parameter's shape that no request can be checked against. Gives whether there are none. */
export function checkDataShape(compilation: Compilation, parameter: TypedParameter, shape: Shape): boolean {
  const { source } = compilation
  const reported = new Set<unknown>()
  walkShape(shape, (part, members) => {
    const refusal = refusalOf(compilation, parameter, part, part === shape)
    if (!refusal) return
    // The app cannot change a package's types, so the report stops at the last member that is its own.
    const own = members.findLastIndex(
      ({ declaration }) => declaration && source.isOwn(declaration.getSourceFile().fileName),
    )
    const culprit = members[Math.max(own, 0)]
    if (reported.has(culprit ?? part)) return
    reported.add(culprit ?? part)
    const path = members.map(({ name }) => name).join('.')
    const label = own >= 0 ? labelOf(culprit!.declaration!) : `${writtenType(parameter)}.${culprit?.name}`
    const problem = culprit ? `at ${path}, ${refusal.problem} (see ${label}).` : `${refusal.problem}.`
    const omit = culprit && refusal.isNeverSent ? omitFix(parameter, shape, culprit, label) : ''
    parameter.subject.report(refusal.mistake, problem, omit + refusal.fix)
  })
  warnOfForeignRules(parameter, shape)
  return reported.size === 0
}

function refusalOf(
  compilation: Compilation,
  parameter: TypedParameter,
  part: Shape,
  isWholeValue: boolean,
): Omit<RefusedType, 'kind' | 'loose'> | undefined {
  if (part.kind === 'refused' || part.kind === 'object') return refusalIn(part)
  if (part.kind === 'derived') return lostClass(part) ?? lostRule(compilation, part)
  if (part.kind !== 'file' || mayBeFile(parameter, isWholeValue)) return undefined
  return {
    mistake: 'unsupportedType',
    problem: 'a file can only arrive in a form, or as the whole body',
    fix: 'Take an object of the fields with @FromForm().',
  }
}

/** A schema that is derived from a class's would make instances that lack members, or would skip its rules. */
function lostClass({
  operation,
  operands,
  text,
}: Derivation): Omit<RefusedType, 'kind' | 'loose'> | undefined {
  if (operation === 'nonNullable' || !operands.flatMap(leavesOf).some(isInstance)) return undefined
  return {
    mistake: 'unreachableSchema',
    problem: `${text} joins a class with a schema, which would lose the rules of one`,
    fix: 'Keep the class as a member of its own, or write all of it as a schema.',
  }
}

/** With options, `@FromBody` may name a form's type, which start-up checks. */
function mayBeFile({ decorator }: TypedParameter, isWholeValue: boolean): boolean {
  if (!decorator) return isWholeValue
  if (decorator.name === 'FromBody') return isWholeValue || decorator.args?.length !== 0
  return decorator.name === 'FromForm'
}

function omitFix(parameter: TypedParameter, shape: Shape, member: Member, label: string): string {
  const object = behindName(shape)
  return object.kind === 'object' && object.members.includes(member)
    ? `Leave it out with Omit<${writtenType(parameter)}, '${member.name}'>, or replace it. `
    : `Leave ${label} out with Omit, or replace it. `
}

function writtenType({ node }: TypedParameter): string {
  return (node.type ?? node.name).getText().replace(/\s+/g, ' ')
}

/** Of other tools' rules, only class-validator's are run, and only on an instance of their own class. */
function warnOfForeignRules({ subject }: TypedParameter, shape: Shape): void {
  const byTool = new Map<string, Set<string>>()
  const holders = new Map<Member | undefined, Construction>()
  walkShape(shape, (part, members) => {
    const construction = part.kind === 'object' ? part.instanceOf?.construction() : undefined
    if (part.kind === 'object' && construction?.kind === 'construction' && construction.validator)
      for (const member of part.members) holders.set(member, construction)
    for (const { tool, text, declaration } of part.tags?.filter((tag) => tag.kind === 'foreign') ?? []) {
      if (isClassValidator(tool) && holders.get(members.at(-1))?.declarations.has(declaration)) continue
      const found = byTool.get(tool) ?? byTool.set(tool, new Set()).get(tool)!
      found.add(`${text} on ${labelOf(declaration)}`)
    }
  })
  for (const [tool, found] of byTool) {
    const fix = 'Write them as JSDoc rules, such as @format email, on the same members; or use a zod schema.'
    subject.report('foreignRules', `the rules of ${tool} are not applied: ${[...found].join(', ')}.`, fix)
  }
}
