/** The path or URL of the module that called `callee`. It tells the compiler where a class's source is. */
export function callerFile(callee: (...args: never[]) => unknown): string | undefined {
  // oxlint-disable-next-line typescript/unbound-method -- only put back
  const { prepareStackTrace, stackTraceLimit } = Error
  const holder: { stack?: string | NodeJS.CallSite[] } = {}
  try {
    Error.stackTraceLimit = 1
    Error.prepareStackTrace = (_error, frames) => frames
    Error.captureStackTrace(holder, callee)
    // An engine that ignores `prepareStackTrace` gives text.
    return Array.isArray(holder.stack) ? (holder.stack[0]?.getFileName() ?? undefined) : undefined
  } finally {
    Error.prepareStackTrace = prepareStackTrace
    Error.stackTraceLimit = stackTraceLimit
  }
}
