/**
 * Refuses a decorator that was written without its parentheses. It would record nothing, so that under a loader
 * that checks no types `@Authorize` would leave its endpoint open.
 */
export function requireCall(name: string, args: readonly unknown[]): void {
  const [target, where, last] = args
  if (Object(target) !== target) return
  const isOnMember = args.length === 3 && Object(where) !== where && typeof last !== 'function'
  const isStandard = typeof where === 'object' && where !== null && 'addInitializer' in where
  if (isOnMember || isStandard) throw new TypeError(`@${name} needs its parentheses: write @${name}(...).`)
}

/** The same for a decorator that may stand on a class, and takes none as its argument. */
export function requireCallOnClass(name: string, args: readonly unknown[]): void {
  const [target] = args
  if (args.length !== 1 || typeof target !== 'function') return requireCall(name, args)
  if (!/^class\b/.test(Function.prototype.toString.call(target))) return
  throw new TypeError(`@${name} needs its parentheses, and takes no class in them, but got ${target.name}.`)
}
