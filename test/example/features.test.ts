import { createHmac } from 'node:crypto'
import t from 'tap'
import { exactly } from '../support/exactly.js'
import { Client, password } from './support/client.js'
import { dataFolder } from './support/data-folder.js'
import { startServer } from './support/server.js'

const WEBHOOK_SECRET = 'a secret of thirty-two characters'
const { url, errorLines } = await startServer(t, {
  DATA_DIR: await dataFolder(),
  TODO_LIMIT: '60',
  WEBHOOK_SECRET,
})
const anonymous = new Client(url).api
const stranger = await Client.signUp(url, 'stranger@example.com')

const bytesOf = async (blob: Blob) => Buffer.from(await blob.arrayBuffer())

await t.test(
  'an address signs up once, in any letter case, and logs in with its password only',
  async (t) => {
    const email = 'First@Example.com'
    const askingForMore = { email, password, roles: ['admin'] }
    const { status, body } = await anonymous.signUp({ body: askingForMore })
    t.equal(status, 201)
    t.same(Object.keys(body), ['id', 'email', 'roles', 'createdAt'])
    t.has(body, { roles: exactly([]) })
    t.equal((await anonymous.signUp({ body: { email: 'first@example.com', password } })).status, 409)
    t.equal((await anonymous.logIn({ body: { email, password: 'not the one' } })).status, 401)
    t.same(await (await Client.logIn(url, email)).api.showAccount().orThrow(), body)
    t.equal((await anonymous.listTodos()).status, 401)
    t.equal((await new Client(url, `${stranger.token}x`).api.listTodos()).status, 401)
  },
)

await t.test('a to-do is created, changed and deleted by its owner alone, who sees it live', async (t) => {
  const owner = await Client.signUp(url, 'owner@example.com')
  const nextEvent = await owner.watch()
  await stranger.create('Not for the owner to see')
  const creating = owner.api.createTodo({ body: { title: ' Milk ', dueDate: '2030-02-28' } })
  const created = await creating
  t.has(created, { status: 201, body: { title: 'Milk', done: false, dueDate: '2030-02-28' } })
  t.same(await nextEvent(), { event: 'created', data: created.body })

  const path = { id: (await creating.orThrow()).id }
  t.equal(created.headers.get('location'), `/api/todos/${path.id}`)
  t.equal((await stranger.api.getTodo({ path })).status, 404)
  t.equal((await stranger.api.updateTodo({ path, body: { done: true } })).status, 404)
  t.equal((await stranger.api.deleteTodo({ path })).status, 404)

  const updated = await owner.api.updateTodo({ path, body: { done: true } }).orThrow()
  t.has(updated, { title: 'Milk', done: true, dueDate: '2030-02-28' })
  t.same(await nextEvent(), { event: 'updated', data: updated })
  t.equal((await owner.api.deleteTodo({ path })).status, 204)
  t.match(await nextEvent(), { event: 'deleted' })
  t.equal((await owner.api.getTodo({ path })).status, 404)
})

await t.test('the list is paged, filtered, and exported with formulas as text', async (t) => {
  const user = await Client.signUp(url, 'lister@example.com')
  await user.create('100% cotton', { dueDate: '2030-01-01' })
  await user.create('=1+1', { done: true })
  await user.create('Café, "large"', { dueDate: '2030-01-02' })
  t.same(await user.titles({ pageSize: 2 }), ['Café, "large"', '=1+1'])
  const lastPage = await user.api.listTodos({ query: { page: 2, pageSize: 2 } }).orThrow()
  t.has(lastPage, { totalCount: 3, hasNextPage: false })
  t.same(await user.titles({ done: false, dueBy: '2030-01-01' }), ['100% cotton'])
  t.same(await user.titles({ search: '%' }), ['100% cotton'])
  t.same(await user.titles({ search: 'LARGE' }), ['Café, "large"'])

  const exporting = user.api.exportTodos()
  t.match((await exporting).headers.get('content-disposition'), 'todos.csv')
  t.match(
    (await bytesOf(await exporting.orThrow())).toString(),
    /^\ufeffid,title,done,dueDate,createdAt\n\d+,"Café, ""large""",false,2030-01-02,.*\n\d+,'=1\+1,true,,/,
  )
})

await t.test('what the database cannot hold is a 400 that names the field', async (t) => {
  const bodies = [
    { title: 'a\0b' },
    { title: '\ud83d' },
    { title: ' ' },
    { title: 'a', dueDate: '0000-01-01' },
  ]
  for (const todo of bodies) {
    const { body } = await stranger.api.createTodo({ body: todo })
    t.has(body, { status: 400, errors: exactly([{ path: Object.keys(todo).at(-1) }]) })
  }
  const search = await stranger.api.listTodos({ query: { search: '\0' } })
  t.has(search.body, { errors: exactly([{ path: 'search' }]) })
  // @ts-expect-error The client's types refuse this body too.
  const misspelt = await stranger.api.updateTodo({ path: { id: 1 }, body: { titel: 'Misspelt' } })
  t.equal(misspelt.status, 400)
})

await t.test('a file comes back byte for byte, to its owner alone', async (t) => {
  const user = await Client.signUp(url, 'uploader@example.com')
  const { id: todoId } = await user.create('Scan the receipt')
  const bytes = Buffer.from(Array.from({ length: 70_000 }, (_, index) => index))
  const file = new File([bytes], 'reçu.png', { type: 'image/png' })
  const uploading = user.upload(todoId, file)
  const uploaded = await uploading
  t.has(uploaded, { status: 201, body: { name: 'reçu.png', type: 'image/png', size: 70_000 } })
  t.same(await user.api.listAttachments({ path: { todoId } }).orThrow(), [uploaded.body])

  const path = { todoId, id: (await uploading.orThrow()).id }
  t.equal(uploaded.headers.get('location'), `/api/todos/${todoId}/attachments/${path.id}`)
  const download = await user.api.downloadAttachment({ path })
  t.ok(download.status === 200 && bytes.equals(await bytesOf(download.body)))
  t.match(download.headers.get('content-disposition'), /^attachment;.*re%C3%A7u\.png/)
  const etag = download.headers.get('etag')
  const rest = await user.api.downloadAttachment({
    path,
    headers: { range: 'bytes=60000-', 'if-range': etag },
  })
  t.ok(rest.status === 206 && bytes.subarray(60_000).equals(await bytesOf(rest.body)), 'it resumes')
  t.equal((await user.api.downloadAttachment({ path, headers: { 'if-none-match': etag } })).status, 304)
  const { id: otherId } = await stranger.create('A way in?')
  t.equal((await stranger.api.downloadAttachment({ path })).status, 404)
  t.equal((await stranger.api.downloadAttachment({ path: { ...path, todoId: otherId } })).status, 404)
  t.equal((await stranger.upload(todoId, file)).status, 404)
  t.equal((await user.upload(todoId, new File([Buffer.alloc(5 * 1024 * 1024 + 1)], 'large'))).status, 413)
})

await t.test('an import runs in the background, and overlapping requests stop at the limit', async (t) => {
  const user = await Client.signUp(url, 'importer@example.com')
  const id = await user.startImport(55)
  t.equal((await stranger.api.getImport({ path: { id } })).status, 404)
  t.has(await user.awaitImport(id), { status: 'done', total: 55, imported: 55 })

  const body = { title: 'One more' }
  const answers = await Promise.all(Array.from({ length: 12 }, () => user.api.createTodo({ body })))
  t.equal(answers.filter(({ ok }) => ok).length, 5)
  t.has(answers.find(({ ok }) => !ok)?.body, { status: 422, title: 'Too many to-dos', limit: 60 })
  t.match(await user.awaitImport(await user.startImport(1)), { status: 'failed', error: /at most 60/ })
})

await t.test('a mail becomes a to-do only if its exact bytes were signed lately', async (t) => {
  const user = await Client.signUp(url, 'mailer@example.com')
  const mail = '{ "from": "Mailer@example.com",\n  "subject": "Caf\\u00e9" }'
  const now = Math.round(Date.now() / 1000)
  const sign = (time: number, body: string) =>
    createHmac('sha256', WEBHOOK_SECRET).update(`${time}.${body}`).digest('hex')
  // The client would write the JSON itself, and here its exact bytes matter.
  const deliver = async (body: string, time = now, signature = sign(time, body)) => {
    const headers = {
      'content-type': 'application/json',
      'x-timestamp': String(time),
      'x-signature': signature,
    }
    return (await fetch(`${url}/api/webhooks/mail`, { method: 'POST', headers, body })).status
  }
  t.equal(await deliver(mail), 204)
  t.equal(await deliver(mail.replace('Mailer', 'nobody')), 204)
  t.equal(await deliver(JSON.stringify(JSON.parse(mail)), now, sign(now, mail)), 403)
  t.equal(await deliver(mail, now - 3600), 403)
  t.equal(await deliver(mail, now, 'short'), 403)
  t.same(await user.titles(), ['Café'])
})

await t.test('none of this logged an error', async (t) => t.same(errorLines(), []))
