import type { ResponseFacts } from '../classes/facts.js'
import type { TypeReader } from '../types/type-reader.js'
import { literal, object, json, type Code, type Constant } from './code.js'
import { SchemaCode } from './schema-code.js'

/**
 * Writes the expressions of `CompiledResponse`. A part with a `toJSON` is documented as what that method returns, but
 * the handler gives the object itself. A return type with such a part gets a second schema, to be enforced.
 */
export class ResponseCode {
  private readonly enforced: SchemaCode

  constructor(
    private readonly schemas: SchemaCode,
    types: TypeReader,
    private readonly needsReturnTypes: boolean,
  ) {
    this.enforced = new SchemaCode(types.loosened, true, schemas.constructions)
  }

  /** The constants of the second schemas, each after those that it uses. */
  get constants(): Constant[] {
    return [...this.enforced.constants.values()]
  }

  of(
    {
      status,
      body,
      shape,
      hasLocation,
      isFile,
      isStream,
      isValidation,
      lostRules,
      caveats,
      hasEnforcedForm,
    }: ResponseFacts,
    isWritten: boolean,
  ): Code {
    const needed = (code: Code | undefined): Code | undefined =>
      !code || (isWritten && this.needsReturnTypes) ? code : { kind: 'dispensable', code }
    return object({
      status: status === undefined ? undefined : literal(status),
      body: literal(body),
      schema: needed(shape && this.schemas.ofOutput(shape)),
      enforcedSchema: needed(
        shape && isWritten && hasEnforcedForm ? this.enforced.ofOutput(shape) : undefined,
      ),
      lostRules: lostRules?.length ? literal(lostRules) : undefined,
      caveats: caveats?.length ? json(caveats) : undefined,
      hasLocation: hasLocation ? literal(true) : undefined,
      isFile: isFile ? literal(true) : undefined,
      isStream: isStream ? literal(true) : undefined,
      isValidation: isValidation ? literal(true) : undefined,
    })
  }
}
