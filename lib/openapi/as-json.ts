/**
 * A draft as plain JSON. A draft is meant to be written out: its parts may be shared, a field may be `undefined`,
 * and a `$ref` may hold a `Component`.
 */
export function asJson<Draft>(draft: Draft): Draft {
  return JSON.parse(JSON.stringify(draft)) as Draft
}
