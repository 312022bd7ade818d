import { createHash } from 'node:crypto'

/** Random choices that depend on the seed alone. */
export class Dice {
  private bytes: number[] = []
  private refills = 0

  constructor(private readonly seed: number) {}

  /** A whole number from 0 up to, but without, `count`. */
  below(count: number) {
    if (this.bytes.length === 0)
      this.bytes = [
        ...createHash('sha512')
          .update(`${this.seed} ${this.refills++}`)
          .digest(),
      ]
    return (this.bytes.pop()! * 256 + this.bytes.pop()!) % count
  }

  oneIn(count: number) {
    return this.below(count) === 0
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!
  }

  /** Calls one of the functions. */
  either<Result>(...choices: (() => Result)[]) {
    return this.pick(choices)()
  }

  times<Item>(least: number, most: number, make: () => Item) {
    return Array.from({ length: least + this.below(most - least + 1) }, make)
  }

  /** At least one of the items and at most `most`, none of them twice. */
  some<Item>(items: readonly Item[], most: number) {
    return [...new Set(this.times(1, most, () => this.pick(items)))]
  }
}
