import type { $ZodType } from 'zod/v4/core'
import type { Mistake } from '../diagnostics/catalogue.js'
import { diagnostic, type Diagnostic, type DiagnosticDetails } from '../diagnostics/diagnostic.js'
import type { Class } from '../model/annotations.js'
import type { CompiledClass } from '../model/compiled.js'
import { labelOf, type Declaration } from '../model/declaration.js'

/** What describing reads beside the decorators, and where it leaves the mistakes it finds. */
export interface DescribeContext {
  readonly compiled: ReadonlyMap<Class, CompiledClass>
  readonly diagnostics: Diagnostic[]
  /** Collects the services that only emitted metadata names. */
  readonly emittedTokens?: Set<Class>
  /** Collects the classes whose constructors are given services. */
  readonly constructed?: Set<Class>
  /** Collects the names of the types that the client supplies by convention. */
  readonly clientTypes?: {
    readonly names: readonly string[]
    readonly schema: $ZodType
    readonly subject: Subject
  }[]
  /** The classes that a generated file lists, but that the generator cannot read. */
  readonly unreadable?: ReadonlySet<Class>
}

/** A class's name in the source, which a minifier may have taken from the class itself. */
export function nameOf(type: Class, { compiled }: Pick<DescribeContext, 'compiled'>): string {
  return compiled.get(type)?.name ?? (type.name || 'Anonymous')
}

/** The class, member or parameter being described, so that every message names it. */
export class Subject {
  /** Whether a mistake has been reported through this very subject. */
  isFaulty = false

  constructor(
    readonly label: string,
    readonly describeContext: DescribeContext,
    /** Absent where the subject is no class, such as an option. */
    readonly declaration?: Declaration | undefined,
  ) {}

  /** A class, or one of its members. */
  static of(type: Class, describeContext: DescribeContext, member?: string): Subject {
    const declaration = { className: nameOf(type, describeContext), type, member }
    return new Subject(labelOf(declaration), describeContext, declaration)
  }

  /** A part of this subject, such as one of its parameters. */
  part(label: string, declaration = this.declaration): Subject {
    return new Subject(`${this.label}, ${label}`, this.describeContext, declaration)
  }

  /** Records a mistake. Gives `undefined`, to stand for what could not be described. */
  report(mistake: Mistake, problem: string, fix: string, details?: DiagnosticDetails): undefined {
    const { label, declaration, describeContext } = this
    this.isFaulty = true
    describeContext.diagnostics.push(
      diagnostic(mistake, `${label}: ${problem}`, fix, { declaration, ...details }),
    )
    return undefined
  }

  /** Records each field of `given` that is not `known`: a misspelt one would be ignored. */
  rejectUnknownFields(what: string, given: object, known: readonly string[]): void {
    for (const field of Object.keys(given)) {
      if (known.includes(field)) continue
      this.report(
        'invalidDeclaration',
        `${what} has the unknown field "${field}".`,
        `Use only ${known.join(', ')}.`,
      )
    }
  }

  /** Records that `what` is not the `expected` kind of value; `undefined` is what a circular import leaves. */
  reject(what: string, value: unknown, expected: string): undefined {
    if (value !== undefined)
      return this.report('invalidDeclaration', `${what} is not valid.`, `Give ${expected}.`)
    const fix = `Give ${expected}. If you did, two files import each other: move it into a third.`
    return this.report('undefinedArgument', `${what} is undefined.`, fix)
  }
}
