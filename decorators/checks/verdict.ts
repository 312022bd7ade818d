/**
 * A wrong use of a decorator. A decorator may return nothing else than `void`, so one that is typed as returning
 * this makes the type checker print the reason.
 */
export interface Mistake<Reason extends string, Details = {}> {
  readonly reason: Reason
  readonly details: Details
}

/** What a decorator is typed as returning, given the mistakes that a check found: `never` if none. */
export type Verdict<Mistakes> = Settled<[Mistakes] extends [never] ? unknown : Mistakes>

// A check that depends on a type parameter of the decorated class stays open. The type checker then goes by its
// constraint, which is `unknown`, so the use passes.
type Settled<Outcome> = Outcome extends unknown ? (unknown extends Outcome ? void : Outcome) : never
