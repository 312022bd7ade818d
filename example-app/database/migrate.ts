import { sql } from 'drizzle-orm'
import { integer, pgTable } from 'drizzle-orm/pg-core'
import type { Queries } from './database.js'
import { migrations } from './migrations.js'

const applied = pgTable('migrations', { version: integer().primaryKey() })

/** Applies the migrations that are new, all or none. Instances that start together take turns. */
export async function migrate(queries: Queries) {
  await queries.transaction(async (transaction) => {
    await transaction.execute(sql`select pg_advisory_xact_lock(hashtext('migrations'))`)
    await transaction.execute(sql`create table if not exists migrations (
      version integer primary key,
      applied_at timestamptz not null default now()
    )`)
    let version = await transaction.$count(applied)
    for (const statements of migrations.slice(version)) {
      for (const statement of statements) await transaction.execute(sql.raw(statement))
      await transaction.insert(applied).values({ version: ++version })
    }
  })
}
