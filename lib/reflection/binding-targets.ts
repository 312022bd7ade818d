import { recordOf } from '../../decorators/records.js'
import type { BindingAnnotation, Class } from '../model/annotations.js'
import type { CompiledParameter } from '../model/compiled.js'
import type { Declaration } from '../model/declaration.js'
import { countConstructorParameters, countParameters, type ParameterCount } from './count-parameters.js'
import { holderOf, lineageOf, memberRecord, type Member } from './lineage.js'
import { nameOf, type Subject } from './subject.js'

/** A parameter or property to fill, with all that is known of it. */
export interface BindingTarget {
  /** Names it within its member: `parameter 2 (id)`. */
  readonly label: string
  readonly subject: Subject
  readonly annotation: BindingAnnotation | undefined
  /** Its type in emitted decorator metadata, if the transpiler wrote any. */
  readonly emittedType: () => unknown
  readonly compiled: CompiledParameter | undefined
}

/** The fix for a generated file that no longer matches. */
export const REGENERATE = 'Run `fastify-endpoints generate`, and build again.'

/** Why running the generator again would not help. */
export const UNREADABLE = 'The generator cannot read a class that a function makes, or that a package gives.'

/** The parameters of a method that `owner` defines. */
export function methodTargets(
  { owner, method }: { owner: Class; method: Function },
  member: Member,
  compiled: readonly CompiledParameter[] | undefined,
  subject: Subject,
): BindingTarget[] {
  const { bindings: annotations = [], written } = memberRecord(owner, member) ?? {}
  const counted = countParameters(typeof written === 'function' ? written : method)
  const emitted = (): unknown =>
    Reflect.getOwnMetadata('design:paramtypes', holderOf(owner, member.isStatic), member.key)
  return parameterTargets(counted, annotations, emitted, compiled, subject, 'parameter')
}

/** The parameters of the constructor that a class has or inherits. */
export function constructorTargets(type: Class, subject: Subject): BindingTarget[] {
  const entry = subject.describeContext.compiled.get(type)
  const compiled = entry && (entry.constructorParameters ?? [])
  for (const owner of lineageOf(type).reverse()) {
    const counted = countConstructorParameters(owner, recordOf(owner) !== undefined)
    if (!counted) continue
    const emitted = (): unknown => Reflect.getOwnMetadata('design:paramtypes', owner)
    const annotations = recordOf(owner)?.bindings ?? []
    // The types of a base such as EventEmitter may list options that it does not need.
    const needed =
      counted.count === 0 && owner !== type && compiled?.every(({ optional }) => optional) ? [] : compiled
    return parameterTargets(counted, annotations, emitted, needed, subject, 'constructor parameter')
  }
  return []
}

/** The decorated properties of an `@AsParameters` class, inherited ones included. */
export function propertyTargets(type: Class, subject: Subject): Map<string | symbol, BindingTarget> {
  const compiled = subject.describeContext.compiled.get(type)?.properties
  const targets = new Map<string | symbol, BindingTarget>()
  for (const owner of lineageOf(type)) {
    for (const { key, bindings } of recordOf(owner)?.members ?? []) {
      const annotations = bindings.filter(({ index }) => index === undefined)
      if (annotations.length === 0) continue
      const emittedType = (): unknown => Reflect.getOwnMetadata('design:type', owner.prototype as object, key)
      const facts = compiled?.find(({ name }) => name === key)
      const declaration = { className: nameOf(type, subject.describeContext), type, member: String(key) }
      targets.set(
        key,
        targetOf(`property ${String(key)}`, declaration, annotations, emittedType, facts, subject),
      )
    }
  }
  return targets
}

function parameterTargets(
  { count, hasRest }: ParameterCount,
  annotations: readonly BindingAnnotation[],
  emitted: () => unknown,
  compiled: readonly CompiledParameter[] | undefined,
  subject: Subject,
  noun: string,
): BindingTarget[] {
  if (compiled && !hasRest && compiled.length !== count) {
    const problem = `the generated file lists ${compiled.length} ${noun}s, but there are ${count}.`
    return subject.report('staleGeneratedFile', problem, REGENERATE) ?? []
  }
  const emittedTypes = (): unknown[] | undefined => emitted() as unknown[] | undefined
  const decorated = Math.max(0, ...annotations.map(({ index = 0 }) => index + 1))
  // Another decorator's `(...args)` wrapper hides the count. Without types, one more parameter counts as unknown.
  const length = hasRest
    ? (compiled?.length ?? emittedTypes()?.length ?? Math.max(count, decorated) + 1)
    : Math.max(count, decorated)
  const targets: BindingTarget[] = []
  const owner = subject.declaration
  for (let index = 0; index < length; index++) {
    const facts = compiled?.[index]
    const label = `${noun} ${index + 1}${facts ? ` (${facts.name})` : ''}`
    const own = annotations.filter((annotation) => annotation.index === index)
    const declaration = owner && { ...owner, member: owner.member ?? 'constructor', parameter: index }
    targets.push(targetOf(label, declaration, own, () => emittedTypes()?.[index], facts, subject))
  }
  return targets
}

function targetOf(
  label: string,
  declaration: Declaration | undefined,
  annotations: readonly BindingAnnotation[],
  emittedType: () => unknown,
  compiled: CompiledParameter | undefined,
  parent: Subject,
): BindingTarget {
  const subject = parent.part(label, declaration)
  if (annotations.length > 1) {
    const written = annotations.map(({ kind }) => `@${kind}`).join(' and ')
    subject.report('invalidDeclaration', `it has ${written}.`, 'Keep one.')
  }
  return { label, subject, annotation: annotations[0], emittedType, compiled }
}

/** Reports a target whose type is unknown. `written` is a decorator that would supply it. */
export function reportUnknown(
  { subject, compiled }: BindingTarget,
  missing: string,
  written: string,
): undefined {
  const type = subject.declaration?.type
  const fix =
    type && subject.describeContext.unreadable?.has(type)
      ? `Write ${written}. ${UNREADABLE}`
      : compiled
        ? `Write ${written}, or if the handler has changed, run \`fastify-endpoints generate\`.`
        : `Write ${written}; or run \`fastify-endpoints generate\` before the build; or start from .ts source with ` +
          'TypeScript 7 installed.'
  return subject.report('unknownParameterType', `${missing} is not known at run time.`, fix)
}
