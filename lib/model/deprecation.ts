/** A description with the text of a `@deprecated` tag after it. OpenAPI's own `deprecated` is only a flag. */
export function withDeprecation(
  description: string | undefined,
  reason: string | undefined,
): string | undefined {
  return reason ? [description, `Deprecated: ${reason}`].filter(Boolean).join('\n\n') : description
}
