/** Work that `app.close()` waits for. */
export interface Work {
  /** Ends what can be ended, once the app will wait no longer. */
  abandon(): Promise<void>
}

/** A place in the list of unfinished work. */
export interface Entry {
  readonly work: Work
  older: Entry | undefined
  newer: Entry | undefined
}

/** The work that has begun and not ended. A linked list, since a `Set` that every request joins and leaves is slow. */
export class Unfinished {
  private newest: Entry | undefined = undefined

  get isEmpty(): boolean {
    return this.newest === undefined
  }

  add(work: Work): Entry {
    const entry = { work, older: this.newest, newer: undefined }
    if (this.newest) this.newest.newer = entry
    return (this.newest = entry)
  }

  remove({ older, newer }: Entry): void {
    if (older) older.newer = newer
    if (newer) newer.older = older
    else this.newest = older
  }

  /** Abandons all of it, the newest first, so that a job's binders end before its services are disposed. */
  async abandon(): Promise<void> {
    const all: Work[] = []
    for (let entry = this.newest; entry; entry = entry.older) all.push(entry.work)
    for (const work of all) await work.abandon()
  }
}
