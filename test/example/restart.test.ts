// Only in the long run, since it starts many processes.
import { createHash } from 'node:crypto'
import t from 'tap'
import { migrations } from '../../example-app/database/migrations.js'
import { verifyPassword } from '../../example-app/features/accounts/passwords.js'
import { exactly } from '../support/exactly.js'
import { Client, password } from './support/client.js'
import { fromSource, run, startServer, temporaryFolder } from './support/server.js'

const env = { DATA_DIR: temporaryFolder() }
const makeAdmin = (email: string) => run(process.execPath, [...fromSource('make-admin.ts'), email], env)

await t.test('on the embedded database', async (t) => {
  let server = await startServer(t, env)
  let user = await Client.signUp(server.url, 'first@example.com')
  const todo = await user.create('Outlive the process')
  const attachment = await user.upload(todo.id, new File(['kept'], 'note.txt')).orThrow()

  await t.test('a second process is kept out of the data folder', async (t) => {
    await t.rejects(makeAdmin('first@example.com'), { stderr: /Process \d+ has the database in .* open/ })
  })

  await t.test('SIGTERM ends the event streams and then the process, cleanly', async (t) => {
    const nextEvent = await user.watch()
    t.equal(await server.stop(), 0)
    t.equal(await nextEvent(), undefined)
    t.same(server.errorLines(), [])
  })

  await makeAdmin('first@example.com')
  server = await startServer(t, env)
  user = user.at(server.url)

  await t.test('to-dos, files and tokens outlive a restart', async (t) => {
    t.same(await user.api.getTodo({ path: { id: todo.id } }).orThrow(), todo)
    t.equal(await user.downloadText(todo.id, attachment.id), 'kept')
  })

  await t.test('the admin made on the command line gives roles, which count at once', async (t) => {
    const other = await Client.signUp(server.url, 'second@example.com')
    const path = { id: (await other.api.showAccount().orThrow()).id }
    const statusesOf = async ({ api }: Client) =>
      (await Promise.all([api.listUsers(), api.systemInfo(), api.logsList()])).map(({ status }) => status)

    t.same(await statusesOf(new Client(server.url)), [401, 401, 401])
    t.same(await statusesOf(other), [403, 403, 403])
    t.same(await statusesOf(user), [200, 200, 200])
    t.same((await user.api.setRoles({ path, body: { roles: ['support'] } }).orThrow()).roles, ['support'])
    t.same(await statusesOf(other), [200, 200, 403])
    t.equal((await other.api.setRoles({ path, body: { roles: ['admin'] } })).status, 403)
    t.notMatch(JSON.stringify(await user.api.listUsers().orThrow()), /scrypt/)
    t.match(
      (await user.api.logsList({ query: { text: 'listening' } }).orThrow()).items,
      exactly([{ message: /Server listening/ }]),
    )
  })

  await t.test('after a crash, an import carries on and adds no to-do twice', async (t) => {
    const id = await user.startImport(1000)
    t.has(await user.awaitImport(id, ['queued']), { status: 'running' })
    await server.stop('SIGKILL')

    const again = await Client.logIn((await startServer(t, env)).url, 'first@example.com')
    t.has(await again.awaitImport(id), { status: 'done', imported: 1000 })
    t.has(await again.api.listTodos({ query: { search: 'Imported' } }).orThrow(), { totalCount: 1000 })
  })
})

await t.test('what the first release stored still opens', async (t) => {
  const digest = createHash('sha256').update(migrations[0]!.join(';').replace(/\s+/g, ' ')).digest('hex')
  t.equal(
    digest,
    'd8640272c880c1a0aba332e819e8e71ad607ce37dd2f3ded62bbcfba167c9306',
    'its migration is unchanged',
  )
  t.ok(
    await verifyPassword(
      password,
      'scrypt$32768$8$3$3ndMMc63jK+d3kWBLy8T7w==$AlaydvWEiHcqIuGlCWq2fwfMEZ51y6OmnFDaWBzamcs=',
    ),
  )
})
