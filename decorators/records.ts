import 'reflect-metadata'
import type { Annotation, BindingAnnotation, ClassRecord, MemberRecord } from './annotations.js'
import { callerFile } from './caller-file.js'

// Standard decorators share `context.metadata` only where this symbol exists, and Node 20 lacks it.
;(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata')

// A string, so that two copies of the package read each other's records.
const RECORD = 'fastify-endpoints:record'

type Decorator = (target: object, keyOrContext?: string | symbol | DecoratorContext) => void

/** What was written on this very class, or `undefined` if it has none of our decorators. */
export function recordOf(type: object): ClassRecord | undefined {
  const legacy = Reflect.getOwnMetadata(RECORD, type) as ClassRecord | undefined
  if (legacy || !Object.hasOwn(type, Symbol.metadata)) return legacy
  const metadata = (type as { [Symbol.metadata]: object | null })[Symbol.metadata]
  return metadata ? (Reflect.getOwnMetadata(RECORD, metadata) as ClassRecord | undefined) : undefined
}

/**
 * Makes a class or method decorator, legacy and standard alike. `factory` is the public function that the
 * user called: its caller is the file that declares the class.
 */
export function annotate(annotation: Annotation, factory?: (...args: never[]) => unknown): Decorator {
  const file = factory && callerFile(factory)
  return (target, keyOrContext) => {
    const { record, annotations } =
      typeof keyOrContext === 'object' ? standardSite(keyOrContext) : legacySite(target, keyOrContext)
    record.file ??= file
    // Decorators are applied from the bottom up.
    annotations.unshift(annotation)
  }
}

/** Makes a parameter or property decorator. */
export function annotateBinding(
  kind: BindingAnnotation['kind'],
  args: readonly unknown[],
): (target: object, key: string | symbol | undefined, index?: unknown) => void {
  return (target, key, index) => {
    if (typeof key === 'object') {
      throw new TypeError(`@${kind} needs "experimentalDecorators": true in tsconfig.json.`)
    }
    legacySite(target, key).bindings.unshift({
      kind,
      args,
      index: typeof index === 'number' ? index : undefined,
    })
  }
}

interface Site {
  readonly record: ClassRecord
  readonly annotations: Annotation[]
  readonly bindings: BindingAnnotation[]
}

function legacySite(target: object, key: string | symbol | undefined): Site {
  const isStatic = typeof target === 'function'
  return site(isStatic ? target : target.constructor, key, isStatic)
}

function standardSite(context: DecoratorContext): Site {
  if (context.kind === 'class') return site(context.metadata, undefined, false)
  return site(context.metadata, context.name, context.static)
}

function site(owner: object, key: string | symbol | undefined, isStatic: boolean): Site {
  let record = Reflect.getOwnMetadata(RECORD, owner) as ClassRecord | undefined
  if (!record) {
    record = { annotations: [], bindings: [], members: [], file: undefined }
    Reflect.defineMetadata(RECORD, record, owner)
  }
  const { annotations, bindings } = key === undefined ? record : memberOf(record, key, isStatic)
  return { record, annotations, bindings }
}

function memberOf(record: ClassRecord, key: string | symbol, isStatic: boolean): MemberRecord {
  let member = record.members.find((known) => known.key === key && known.isStatic === isStatic)
  if (!member) {
    member = { key, isStatic, annotations: [], bindings: [] }
    record.members.push(member)
  }
  return member
}
