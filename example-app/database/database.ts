import type { PgDatabase, PgQueryResultHKT } from 'drizzle-orm/pg-core'

/** Drizzle's query builder, on the whole database or inside one transaction. */
export type Queries = PgDatabase<PgQueryResultHKT>

export interface Listener {
  onMessage(payload: string): void
  /** The connection was lost and is back; what was sent in between never arrives. */
  onGap(): void
}

/** PostgreSQL, embedded or on a server. Code that runs in a request queries through `Session` instead. */
export abstract class Database {
  abstract readonly queries: Queries
  /** Hears what any instance sends with NOTIFY, until the database closes. */
  abstract listen(channel: string, listener: Listener): Promise<void>
  abstract close(): Promise<void>
}
