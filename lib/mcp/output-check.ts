// A `Response`, a hook or an undeclared status can get past the schema that an endpoint is held to. A client throws
// on a success that does not fit the tool's output schema, and the model would never see what was answered.
import type * as Sdk from '@modelcontextprotocol/server'

/** Gives a result as it is, or as a tool error if it breaks the promise of its listing. */
export type CheckOutput = (result: Sdk.CallToolResult, listing: Sdk.Tool) => Promise<Sdk.CallToolResult>

const MISFIT = 'The call succeeded, but its answer, which follows, is not the JSON that the tool declares.'

/** Checks results with the SDK's validator, as a client will. Each schema is compiled on first use. */
export function planOutputCheck({ fromJsonSchema }: typeof Sdk): CheckOutput {
  const validators = new WeakMap<object, Sdk.StandardSchemaWithJSON>()
  return async (result, { outputSchema }) => {
    if (!outputSchema || result.isError) return result
    if (!validators.has(outputSchema))
      validators.set(outputSchema, fromJsonSchema(outputSchema as Sdk.JsonSchemaType))
    const { content, structuredContent } = result
    const { issues } = await validators.get(outputSchema)!['~standard'].validate(structuredContent)
    if (structuredContent !== undefined && !issues) return result
    return { content: [{ type: 'text', text: MISFIT }, ...content], isError: true }
  }
}
