import { Readable } from 'node:stream'
import { sql } from 'drizzle-orm'
import type { Database, Listener, Queries } from '../../database/database.js'
import type { Todo } from './schemas.js'

const CHANNEL = 'todo_changes'
const MAX_BACKLOG = 1000

interface Change {
  event: 'created' | 'updated' | 'deleted'
  data: Todo & { ownerId: string }
}

/** Tells every instance of a change. PostgreSQL delivers it when the transaction commits, and never if it does not. */
export async function announce(queries: Queries, event: Change['event'], data: Change['data']) {
  await queries.execute(sql`select pg_notify(${CHANNEL}, ${JSON.stringify({ event, data })})`)
}

/** Hands the announced changes to this instance's event streams. A stream that would miss one is ended instead. */
export class TodoFeed implements Listener {
  private readonly owners = new Map<Readable, string>()

  static async open(this: void, database: Database) {
    const feed = new TodoFeed()
    await database.listen(CHANNEL, feed)
    return feed
  }

  async *watch(ownerId: string, signal: AbortSignal): AsyncGenerator<Change> {
    const backlog = new Readable({ objectMode: true, highWaterMark: MAX_BACKLOG, signal, read() {} })
    this.owners.set(backlog, ownerId)
    try {
      yield* backlog
    } finally {
      this.owners.delete(backlog)
    }
  }

  onMessage(payload: string) {
    const change = JSON.parse(payload, (key, value) =>
      key.endsWith('At') ? new Date(value) : value,
    ) as Change
    for (const [backlog, ownerId] of this.owners) {
      if (ownerId === change.data.ownerId && !backlog.push(change)) this.end(backlog)
    }
  }

  onGap() {
    for (const backlog of this.owners.keys()) this.end(backlog)
  }

  private end(backlog: Readable) {
    this.owners.delete(backlog)
    backlog.push(null)
  }
}
