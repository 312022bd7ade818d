// A module hook that gives each test file its own subtest as tap's `t`, so that its teardowns run when it ends.
let tap

export function initialize(url) {
  tap = url
}

export async function resolve(specifier, context, nextResolve) {
  const resolved = await nextResolve(specifier, context)
  if (resolved.url !== tap || !context.parentURL.endsWith('.test.ts')) return resolved
  // A module is evaluated once for each URL, so the comment makes this one the file's own.
  const source = `const t = globalThis.testOfFile; export default t; export const { test } = t // ${context.parentURL}`
  return { url: `data:text/javascript,${encodeURIComponent(source)}`, shortCircuit: true }
}
