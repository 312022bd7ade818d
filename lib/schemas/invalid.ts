/** One thing wrong with a value. */
export interface InvalidIssue {
  /** Dotted and relative to the value; empty for the value itself. */
  readonly path: string
  readonly message: string
}

/** What a reader returns in place of a value that does not fit its schema. */
export class Invalid {
  constructor(readonly issues: readonly InvalidIssue[]) {}
}

/** Gives the parsed value or an `Invalid`; a promise of either only if the schema went async. */
export type Reader<Input = unknown> = (input: Input) => unknown
