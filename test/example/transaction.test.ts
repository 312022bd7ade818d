import { sql } from 'drizzle-orm'
import { FromRoute, FromServices, Post, Results, UseFilters } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { Database } from '../../example-app/database/database.js'
import { openEmbedded } from '../../example-app/database/embedded.js'
import { InTransaction } from '../../example-app/database/in-transaction.js'
import { Session } from '../../example-app/database/session.js'
import { buildApp } from '../support/app.js'
import { dataFolder } from './support/data-folder.js'

const endings: Record<string, (session: Session) => unknown> = {
  succeeds: () => Results.noContent(),
  throws: () => Promise.reject(new Error('Failed')),
  returnsAnError: () => new Error('Failed'),
  returnsAProblem: () => Results.conflict(),
  swallowsAFailure: ({ queries }) => queries.execute(sql`select 1 / 0`).catch(() => 'Fine'),
  failsToCommit: ({ queries }) => queries.execute(sql`insert into notes values ('failsToCommit')`),
}

@Post('/{ending}')
@UseFilters(InTransaction)
class Write {
  async handle(@FromRoute('ending', z.string()) ending: string, @FromServices(Session) session: Session) {
    await session.queries.execute(sql`insert into notes values (${ending})`)
    return endings[ending]!(session)
  }
}

await t.test('of overlapping requests, only the one that succeeds is committed', async (t) => {
  const database = await openEmbedded(await dataFolder())
  t.teardown(() => database.close())
  await database.queries.execute(sql`create table notes (text text unique deferrable initially deferred)`)
  const app = await buildApp(t, { endpoints: [Write], services: [{ provide: Database, useValue: database }] })

  const answers = await Promise.all(Object.keys(endings).map((ending) => app.inject().post(`/${ending}`)))
  t.same(
    answers.map(({ statusCode }) => statusCode),
    [204, 500, 500, 409, 500, 500],
  )
  t.same(await database.queries.select({ text: sql`text` }).from(sql`notes`), [{ text: 'succeeds' }])
})
