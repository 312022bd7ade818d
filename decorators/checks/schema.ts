/** A zod 4 schema. Only its two types are named, which is far cheaper to check than all of `$ZodType`. */
export interface Schema<Output = unknown> {
  readonly _zod: { readonly output: Output; readonly input: unknown }
}

/** The type that a schema gives. */
export type OutputOf<Given extends Schema> = Given['_zod']['output']

/** The type that a schema takes. */
export type InputOf<Given extends Schema> = Given['_zod']['input']
