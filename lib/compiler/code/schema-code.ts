import type { Rule } from '../../schemas/derive/rule-kinds.js'
import { enforcedForm, isSentByStructure, type Loosen } from '../types/response-shapes.js'
import {
  takesPart,
  type ClassOfData,
  type Construction,
  type Definition,
  type Derivation,
  type Member,
  type ObjectShape,
  type Shape,
} from '../types/shape.js'
import { isRule } from '../types/tags/tag.js'
import { holdsPrivateField, isLeftOut, walkShape } from '../types/walk-shape.js'
import { call, derive, json, list, literal, object, z, type Code, type Constant } from './code.js'
import { instanceCode } from './instance-code.js'
import { notesCode } from './note-code.js'
import { unionCode } from './union-code.js'

/** Writes shapes as zod schemas. Each definition becomes one constant, after those that it uses. */
export class SchemaCode {
  readonly constants = new Map<Definition, Constant>()
  private readonly unfinished = new Map<Definition, Constant>()
  private readonly recursive = new Set<Definition>()
  private readonly inputs = new Map<Shape, Code>()
  private readonly outputs = new Map<Shape, Code>()
  private readonly requestForms = new Map<Definition, Definition>()
  private hasPrivateInput = false
  private recursions = 0

  /** With `isEnforced` the schemas are for a handler's values, and otherwise they describe what is received or sent. */
  constructor(
    private readonly loosen: Loosen,
    private readonly isEnforced = false,
    /** The classes that requests hold. Any other class is only sent, and need not be imported. */
    readonly constructions = new Map<ClassOfData, Construction>(),
  ) {}

  /** Writes the types of all parameters. Those come first, so a type that serves both ways keeps its rules. */
  beginWith(inputs: readonly Shape[]): void {
    const noteClass = (shape: Shape): void => {
      const dataClass = shape.kind === 'object' ? shape.instanceOf : undefined
      const construction = dataClass?.construction()
      if (construction?.kind === 'construction') this.constructions.set(dataClass!, construction)
    }
    for (const shape of inputs) walkShape(shape, noteClass)
    this.hasPrivateInput ||= this.constructions.size > 0 && inputs.some(holdsPrivateField)
    for (const shape of inputs) this.ofInput(shape)
  }

  /** The schema of a parameter. */
  ofInput(shape: Shape): Code {
    return this.write(shape, true)
  }

  /** The schema of a response, which never fails to build. */
  ofOutput(shape: Shape): Code {
    return this.write(shape, false)
  }

  /** Writes a shape once, however often it is met. Inside a recursive type its code depends on where it stands. */
  private write(shape: Shape, isInput: boolean): Code {
    const written = isInput ? this.inputs : this.outputs
    const before = this.recursions
    const code = written.get(shape) ?? this.withRemarks(shape, isInput)
    if (this.recursions === before) written.set(shape, code)
    return code
  }

  private withRemarks(shape: Shape, isInput: boolean): Code {
    const form = this.isEnforced && enforcedForm(shape, this.loosen)
    if (form) return this.write(form, isInput)
    const rules = shape.tags?.filter(isRule).map(({ rule }) => ruleCode(rule)) ?? []
    const notes = notesCode(shape)
    let code = this.structure(shape, isInput)
    if (rules.length > 0) code = derive('withRules', code, list(rules))
    if (notes) code = derive('withMeta', code, notes)
    return shape.isNarrower ? derive('unchecked', code) : code
  }

  private structure(shape: Shape, isInput: boolean): Code {
    const write = (part: Shape): Code => this.write(part, isInput)
    switch (shape.kind) {
      case 'undefined':
        // `z.undefined()` would ask for the key, which JSON cannot send without a value.
        return z('optional', z('never'))
      case 'nonNull':
      case 'nonPrimitive':
      case 'notJson':
      case 'bytes':
        return derive(shape.kind)
      case 'withToJson':
        return derive('sentByToJson', write(shape.output), literal(shape.isOptional))
      case 'literal':
        return z('literal', literal(shape.value))
      case 'template': {
        const parts = shape.parts.filter((part) => part !== '')
        return derive(
          parts.every(isPlainPart) ? 'templateLiteral' : 'brandedTemplate',
          list(parts.map((part) => (typeof part === 'string' ? literal(part) : write(part)))),
        )
      }
      case 'array':
        return z('array', write(shape.element))
      case 'tuple':
        if (shape.trailing?.length)
          return derive(
            'tupleEndingIn',
            list(shape.elements.map(write)),
            write(shape.rest!),
            list(shape.trailing.map(write)),
          )
        if (shape.elements.length === 0 && shape.rest) return z('array', write(shape.rest))
        return z('tuple', list(shape.elements.map(write)), ...(shape.rest ? [write(shape.rest)] : []))
      case 'record':
        return z(shape.isPartial ? 'partialRecord' : 'record', write(shape.key), write(shape.value))
      case 'object': {
        const construction = shape.instanceOf && this.constructions.get(shape.instanceOf)
        if (!construction || (!isInput && holdsPrivateField(shape))) return this.fields(shape, isInput)
        const members = shape.members.filter(({ isPrivate }) => !isPrivate)
        return instanceCode(construction, this.fields({ ...shape, members }, true))
      }
      case 'union': {
        const leftOut = shape.options.filter((option) => isInput && isLeftOut(option, shape))
        return unionCode(
          shape.options,
          (option) =>
            leftOut.includes(option) ? derive('outputOnly', this.write(option, false)) : write(option),
          (option) =>
            !leftOut.includes(option) && (option.kind !== 'named' || !this.unfinished.has(option.definition)),
        )
      }
      case 'named':
        return this.named(isInput ? this.requestForm(shape.definition) : shape.definition, isInput)
      case 'schema': {
        const schema: Code = { kind: 'import', reference: shape.reference }
        return shape.asInput ? derive('unchecked', schema) : schema
      }
      case 'derived':
        return this.derived(shape, isInput)
      case 'refused':
        return write(this.loosen(shape))
      default:
        return z(shape.kind)
    }
  }

  private fields(shape: ObjectShape, isInput: boolean): Code {
    const write = (part: Shape): Code => this.write(part, isInput)
    const field = ({ name, shape: part, description }: Member): [string, Code] => [
      name,
      described(write(part), description),
    ]
    const fields = z('object', { kind: 'object', fields: shape.members.map(field) })
    return (shape.signatures ?? []).reduce(
      (code, { key, value }) => derive('withSignature', code, write(key), write(value)),
      shape.rest ? call(fields, 'catchall', write(shape.rest)) : fields,
    )
  }

  /** Requests and responses share a definition, unless a private field makes them differ. */
  private requestForm(definition: Definition): Definition {
    if (!this.hasPrivateInput) return definition
    if (!this.requestForms.has(definition)) {
      const differs = holdsPrivateField(definition.shape!)
      this.requestForms.set(
        definition,
        differs ? { ...definition, name: `${definition.name}Input` } : definition,
      )
    }
    return this.requestForms.get(definition)!
  }

  private named(definition: Definition, isInput: boolean): Code {
    const unfinished = this.unfinished.get(definition)
    if (unfinished || this.recursive.has(definition)) this.recursions++
    if (unfinished) return lazy({ kind: 'constant', constant: unfinished })
    if (!this.constants.has(definition)) {
      const constant: Constant = { name: definition.name, code: z('never') }
      const before = this.recursions
      this.unfinished.set(definition, constant)
      constant.code = this.write(definition.shape!, isInput)
      this.unfinished.delete(definition)
      if (this.recursions > before) this.recursive.add(definition)
      this.constants.set(definition, constant)
    }
    return { kind: 'constant', constant: this.constants.get(definition)! }
  }

  private derived(shape: Derivation, isInput: boolean): Code {
    const { operation, operands, keys, text } = shape
    const structure = (): Code => this.write(this.loosen(shape), false)
    if (!isInput && isSentByStructure(shape)) return structure()
    const before = this.recursions
    const args = operands.map((operand) => this.write(operand, isInput))
    if (!isInput && takesPart(shape)) args[0] = derive('withoutRefinements', literal(text), args[0]!)
    if (operation !== 'nonNullable') args.unshift(literal(text))
    if (operation === 'member') args.push(literal(keys[0]!))
    if (operation === 'pick' || operation === 'omit') args.push(literal(keys))
    const result = derive(operation, ...args)
    const code = isInput ? result : derive('orStructure', { kind: 'thunk', result }, structure())
    // It looks into its operands, which must be declared by then.
    return this.recursions > before ? lazy(code) : code
  }
}

function isPlainPart(part: string | Shape): boolean {
  return (
    typeof part === 'string' || (['string', 'number', 'bigint'].includes(part.kind) && !part.tags?.length)
  )
}

function ruleCode(rule: Rule): Code {
  return json(Object.fromEntries(Object.entries(rule).filter(([, value]) => value !== undefined)))
}

function lazy(result: Code): Code {
  return z('lazy', { kind: 'thunk', result })
}

/** Whether an expression is surely a schema of classic zod, with its methods. The app's may be of `zod/mini`. */
export function hasMethods(code: Code): boolean {
  return (
    code.kind === 'call' &&
    (code.target.kind === 'library' ? code.target.name === 'z' : hasMethods(code.target))
  )
}

/** A schema with a description, if there is one. */
export function described(code: Code, description: string | undefined): Code {
  if (description === undefined) return code
  const [schema, meta] = code.kind === 'call' && code.method === 'withMeta' ? code.args : []
  if (meta?.kind === 'object')
    return derive(
      'withMeta',
      schema!,
      object({ ...Object.fromEntries(meta.fields), description: literal(description) }),
    )
  return hasMethods(code)
    ? call(code, 'describe', literal(description))
    : derive('withMeta', code, object({ description: literal(description) }))
}
