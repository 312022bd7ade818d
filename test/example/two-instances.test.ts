// Only in the long run, since it starts many processes.
import t from 'tap'
import { Client, password } from './support/client.js'
import { postgres, startPostgres } from './support/postgres.js'
import { skipWithout } from './support/programs.js'
import { fromSource, run, startServer } from './support/server.js'

const skip = skipWithout('PostgreSQL', postgres)

await t.test('two instances on a PostgreSQL server', { skip }, async (t) => {
  const database = await startPostgres(t)
  const env = { DATABASE_URL: database.url, TODO_LIMIT: '1005' }
  const [first, second] = await Promise.all([startServer(t, env), startServer(t, env)])
  const here = await Client.signUp(first.url, 'user@example.com')
  const there = here.at(second.url)

  await t.test('share tokens, to-dos, events, files and roles', async (t) => {
    const nextEvent = await there.watch()
    const todo = await here.create('Be seen everywhere', { dueDate: '2030-01-01' })
    t.has(todo, { dueDate: '2030-01-01' })
    t.same(await nextEvent(), { event: 'created', data: todo })
    const attachment = await here.upload(todo.id, new File(['shared'], 'note.txt')).orThrow()
    t.equal(await there.downloadText(todo.id, attachment.id), 'shared')

    const makeAdmin = (email: string) => run(process.execPath, [...fromSource('make-admin.ts'), email], env)
    await t.rejects(makeAdmin('nobody@example.com'), { stderr: /Sign up first/ })
    await makeAdmin('user@example.com')
    t.equal((await there.api.listUsers()).status, 200)
    t.same([...first.errorLines(), ...second.errorLines()], [])
  })

  await t.test('outlive a restart of the database, and end streams that missed it', async (t) => {
    const [oldHere, oldThere] = [await here.watch(), await there.watch()]
    await database.stop()
    t.equal((await here.api.checkHealth()).status, 503)
    await t.rejects(here.api.signUp({ body: { email: 'late@example.com', password } }), /answered 500/)
    await database.startAgain()
    t.match(first.errorLines().join(), /insert into/)
    t.notMatch(first.errorLines().join(), /scrypt/, "a failed query's values are not logged")
    t.same([await oldHere(), await oldThere()], [undefined, undefined])

    const nextEvent = await there.watch()
    const todo = await here.create('After the restart')
    t.same(await nextEvent(), { event: 'created', data: todo })
  })

  await t.test("keep one user's limit between them", async (t) => {
    const user = await Client.signUp(first.url, 'limit@example.com')
    await user.awaitImport(await user.startImport(1000))
    const clients = Array.from({ length: 20 }, (_, index) => (index % 2 ? user : user.at(second.url)))
    const answers = await Promise.all(
      clients.map(({ api }) => api.createTodo({ body: { title: 'One more' } })),
    )
    t.equal(answers.filter(({ ok }) => ok).length, 5)
    t.has(await user.api.listTodos().orThrow(), { totalCount: 1005 })
  })

  await t.test("finish each other's imports, and stop cleanly", async (t) => {
    const id = await here.startImport(1000)
    await here.awaitImport(id, ['queued'])
    t.equal(await first.stop(), 0)
    t.has(await there.awaitImport(id), { status: 'done', imported: 1000 })
    t.has(await there.api.listTodos({ query: { search: 'Imported' } }).orThrow(), { totalCount: 1000 })
    t.equal(await second.stop(), 0)
  })
})
