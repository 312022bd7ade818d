import { IdempotencyStore, type KeyClaim, type StoredAnswer } from './store.js'

const MOST_BYTES = 128 * 1024 * 1024

/** The default store, for an app that runs as one process. When it is full, the oldest answers are dropped. */
export class MemoryStore extends IdempotencyStore {
  private readonly running = new Map<string, { readonly fingerprint: string; answer?: StoredAnswer }>()
  /** Oldest first. */
  private readonly answers = new Map<string, StoredAnswer>()
  private bytes = 0

  constructor(private readonly mostAnswers: number) {
    super()
  }

  claim(key: string, fingerprint: string): KeyClaim {
    const running = this.running.get(key)
    if (running) return { state: 'running', fingerprint: running.fingerprint }
    const answer = this.answers.get(key)
    if (answer && !hasExpired(answer)) return { state: 'answered', answer }
    if (answer) this.drop(key, answer)
    this.running.set(key, { fingerprint })
    return { state: 'claimed' }
  }

  save(key: string, answer: StoredAnswer): void {
    this.running.get(key)!.answer = answer
  }

  release(key: string, hasSucceeded: boolean): void {
    const { answer } = this.running.get(key)!
    this.running.delete(key)
    if (!hasSucceeded || !answer) return
    this.answers.set(key, answer)
    this.bytes += answer.body.length
    for (const [oldKey, old] of this.answers) {
      if (this.answers.size <= this.mostAnswers && this.bytes <= MOST_BYTES && !hasExpired(old)) break
      this.drop(oldKey, old)
    }
  }

  private drop(key: string, { body }: StoredAnswer): void {
    this.answers.delete(key)
    this.bytes -= body.length
  }
}

function hasExpired({ expiresAt }: StoredAnswer): boolean {
  return expiresAt.getTime() <= Date.now()
}
