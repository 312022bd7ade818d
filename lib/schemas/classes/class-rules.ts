// Runs the app's own copy of class-validator, which the generated code hands in. Nothing here imports it.

/** The exports of class-validator that are used. */
export interface ClassValidator {
  validate(instance: object, options: object): Promise<readonly RuleFailure[]>
  getMetadataStorage(): {
    getTargetValidationMetadatas(
      type: Function,
      schema: string,
      always: boolean,
      strictGroups: boolean,
    ): readonly { readonly type: string; readonly propertyName: string }[]
  }
}

interface RuleFailure {
  readonly property: string
  readonly constraints?: Readonly<Record<string, string>> | undefined
  readonly children?: readonly RuleFailure[] | undefined
}

/** A broken rule, and the members that lead to it. */
export interface BrokenRule {
  readonly path: readonly PropertyKey[]
  readonly message: string
}

/** The rules that decorators give a class. */
export interface ClassRules {
  /** The members with `@ValidateNested`. class-validator goes on into the instances that they hold. */
  readonly nested: ReadonlySet<string>
  /** Gives the rules that an instance at `path` breaks. */
  readonly check: (instance: object, path: readonly PropertyKey[]) => Promise<BrokenRule[]>
}

// The type has been checked, so an object with no rules is no longer an unknown value.
const OPTIONS = { forbidUnknownValues: false, validationError: { target: false, value: false } }

/** The rules of a class, if it has any. */
export function rulesOf(type: Function, validator: ClassValidator): ClassRules | undefined {
  const all = validator.getMetadataStorage().getTargetValidationMetadatas(type, '', false, false)
  if (all.length === 0) return undefined
  return {
    nested: new Set(all.filter((rule) => rule.type === 'nestedValidation').map((rule) => rule.propertyName)),
    check: async (instance, path) => flattened(await validator.validate(instance, OPTIONS), path),
  }
}

function flattened(failures: readonly RuleFailure[], outer: readonly PropertyKey[]): BrokenRule[] {
  return failures.flatMap(({ property, constraints = {}, children = [] }) => {
    const path = [...outer, property]
    return [...Object.values(constraints).map((message) => ({ path, message })), ...flattened(children, path)]
  })
}
