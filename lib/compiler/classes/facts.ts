import type { ClassDeclaration, Node } from 'typescript/ast'
import type { BindingSource } from '../../model/binding-sources.js'
import type { CompiledResponse } from '../../model/compiled.js'
import type { Reference } from '../source/references.js'
import type { Literal, Shape } from '../types/shape.js'
import type { Decorator } from './decorators.js'

/** A default that can be written into a schema. */
export type DefaultValue = Literal | null | readonly Literal[]

/** What a parameter's type says. It becomes a `CompiledParameter`. */
export type TypeFacts =
  | { readonly kind: BindingSource<'request' | 'use'> | 'declared' }
  | { readonly kind: 'binder'; readonly token: Reference }
  | { readonly kind: 'service'; readonly token: string | Reference; readonly isData?: boolean }
  | {
      readonly kind: 'value' | 'data'
      readonly shape: Shape
      readonly default: DefaultValue | undefined
      readonly description: string | undefined
      /** The name of a decorator on it that is not plainly one of ours. */
      readonly otherDecorator?: string | undefined
      readonly typeNames?: readonly string[]
    }

/** A parameter, or a property of an `@AsParameters` class. */
export type ParameterFacts = TypeFacts & {
  readonly name: string
  /** Names it in messages: `parameter 2 (id)`. */
  readonly label: string
  readonly optional: boolean
  readonly node: Node
  readonly decorator: Decorator | undefined
  /** The class that it names, if it is a service or the value of a binder. */
  readonly needed?: ClassDeclaration | undefined
  /** The class of an `@AsParameters` object. */
  readonly holder?: ClassDeclaration | undefined
}

/** It becomes a `CompiledResponse`. */
export interface ResponseFacts extends Pick<
  CompiledResponse,
  'body' | 'hasLocation' | 'isFile' | 'isStream' | 'isValidation' | 'lostRules' | 'caveats'
> {
  readonly status: number | undefined
  readonly shape: Shape | undefined
  /** Whether some part is enforced by another shape than the one that the document shows. */
  readonly hasEnforcedForm?: boolean
}

/** It becomes a `CompiledLeak`. */
export interface LeakFacts {
  readonly status: number | undefined
  readonly members: readonly string[]
  /** The first returned expression that has some of them. */
  readonly node: Node
}

/** It becomes a `CompiledHandler`. */
export interface HandlerFacts {
  readonly key: string
  readonly isStatic: boolean
  readonly verb: Decorator
  readonly parameters: readonly ParameterFacts[]
  readonly returns: readonly ResponseFacts[]
  readonly hasReturnType: boolean
  readonly returnsNoJson: boolean
  readonly leaks: readonly LeakFacts[]
  readonly summary: string | undefined
  readonly description: string | undefined
  readonly deprecated: boolean
  readonly deprecationReason: string | undefined
}

/** It becomes a `CompiledClass`. */
export interface ClassFacts {
  readonly declaration: ClassDeclaration
  readonly name: string
  readonly reference: Reference
  readonly constructorParameters: readonly ParameterFacts[]
  readonly handlers: readonly HandlerFacts[]
  readonly bind: HandlerFacts | undefined
  readonly properties: readonly ParameterFacts[]
  /** Whether tsc can compare the generated entry with the class. It cannot if a signature is overloaded. */
  readonly isCheckable: boolean
}
