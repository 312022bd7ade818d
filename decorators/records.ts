import 'reflect-metadata'
import type { Annotation, BindingAnnotation, ClassRecord, MemberRecord } from '../lib/model/annotations.js'
import { callerFile } from './caller-file.js'
import { requireCall, requireCallOnClass } from './require-call.js'

// Standard decorators share `context.metadata` only where this symbol exists, and Node 20 lacks it.
;(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata')

// A string, so that two copies of the package read each other's records.
const RECORD = 'fastify-endpoints:record'

// Start-up asks for each record many times, and reflect-metadata takes long to find one.
const found = new WeakMap<object, ClassRecord>()

type Decorator = (target: object, keyOrContext?: string | symbol | DecoratorContext) => void

/** What was written on this very class, or `undefined` if it has none of our decorators. */
export function recordOf(type: object): ClassRecord | undefined {
  const legacy = recordOn(type)
  if (legacy || !Object.hasOwn(type, Symbol.metadata)) return legacy
  const metadata = (type as { [Symbol.metadata]: object | null })[Symbol.metadata]
  return metadata ? recordOn(metadata) : undefined
}

function recordOn(owner: object): ClassRecord | undefined {
  if (found.has(owner)) return found.get(owner)
  const record = Reflect.getOwnMetadata(RECORD, owner) as ClassRecord | undefined
  if (record) found.set(owner, record)
  return record
}

/**
 * Makes a class or method decorator, legacy and standard alike. `factory` is the public function that the
 * user called: its caller is the file that declares the class.
 */
export function annotate(annotation: Annotation, factory?: (...args: never[]) => unknown): Decorator {
  const { kind, args } = annotation
  if (kind === 'UseFilters') requireCall(kind, args)
  else requireCallOnClass(kind === 'verb' ? decoratorName(annotation.method) : kind, args)
  const file = factory && callerFile(factory)
  return (target, keyOrContext) => {
    const { record, annotations } =
      typeof keyOrContext === 'object' ? standardSite(target, keyOrContext) : legacySite(target, keyOrContext)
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
  requireCall(kind, args)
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

function decoratorName(method: string): string {
  return method.charAt(0) + method.slice(1).toLowerCase()
}

interface Site {
  readonly record: ClassRecord
  readonly annotations: Annotation[]
  readonly bindings: BindingAnnotation[]
}

function legacySite(target: object, key: string | symbol | undefined): Site {
  const isStatic = typeof target === 'function'
  const written: unknown = key === undefined ? undefined : Object.getOwnPropertyDescriptor(target, key)?.value
  return site(isStatic ? target : target.constructor, key, isStatic, written)
}

function standardSite(target: object, context: DecoratorContext): Site {
  if (context.kind === 'class') return site(context.metadata, undefined, false)
  return site(context.metadata, context.name, context.static, target)
}

function site(owner: object, key: string | symbol | undefined, isStatic: boolean, written?: unknown): Site {
  let record = recordOn(owner)
  if (!record) {
    record = { annotations: [], bindings: [], members: [], file: undefined }
    Reflect.defineMetadata(RECORD, record, owner)
  }
  const { annotations, bindings } = key === undefined ? record : memberOf(record, key, isStatic, written)
  return { record, annotations, bindings }
}

function memberOf(
  record: ClassRecord,
  key: string | symbol,
  isStatic: boolean,
  written: unknown,
): MemberRecord {
  let member = record.members.find((known) => known.key === key && known.isStatic === isStatic)
  if (!member) {
    member = { key, isStatic, written, annotations: [], bindings: [] }
    record.members.push(member)
  }
  return member
}
