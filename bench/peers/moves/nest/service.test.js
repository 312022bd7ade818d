import { deepEqual, equal, match } from 'node:assert/strict'
import { it } from 'node:test'
import { setTimeout as delay } from 'node:timers/promises'
import { onEveryVersion } from '../service.js'

const wrapped = (data) => ({ ok: true, data })
const welcome = { id: 1, workspace: 'north', author: 'seed', title: 'Welcome', priority: 1 }

onEveryVersion('nest', (send) => {
  const ask = (line, as, body, workspace = 'North') =>
    send(line, { as, body, headers: { 'x-workspace': workspace } })
  const answerTo = async (...request) => {
    const { status, body } = await ask(...request)
    return [status, body]
  }

  void it('serves each version under the prefix, in an envelope, with what start-up seeded', async () => {
    deepEqual(await answerTo('GET /api/v1/notes/1', 'reader'), [200, wrapped(welcome)])
    deepEqual(await answerTo('GET /api/v2/notes/1', 'reader'), [200, wrapped('Welcome')])
    deepEqual(await answerTo('GET /API/v1/Notes/1/', 'reader'), [200, wrapped(welcome)])
    for (const path of ['/api/v2/notes', '/api/notes/1', '/v1/notes/1', '/api/health'])
      equal((await ask(`GET ${path}`, 'reader')).status, 404, path)
  })

  void it('serves a public route outside the prefix, whose scoped service reads the request', async () => {
    for (const client of ['a', 'b']) {
      const { body } = await send('GET /health', { headers: { 'x-client': client } })
      equal(body.data.asked, `GET by ${client}`)
    }
  })

  void it('runs the scheduled job', { timeout: 30_000 }, async () => {
    const sweeps = async () => (await send('GET /health')).body.data.sweeps
    const first = await sweeps()
    while ((await sweeps()) === first) await delay(100)
    equal(typeof first, 'number')
  })

  void it('fills a body class with its defaults, answers 201 and runs the interceptor', async () => {
    const draft = { title: 'Plants', reminders: [{ email: 'a@example.com' }] }
    const { status, body, headers } = await ask('POST /api/v1/notes', 'writer', draft)
    deepEqual(
      [status, body],
      [201, wrapped({ id: 2, workspace: 'north', author: 'writer', priority: 3, ...draft })],
    )
    equal(headers.get('x-audited'), 'note.create')
  })

  void it('refuses a body that breaks a rule or has an unknown member, at any depth', async () => {
    const wrong = [
      [{}, /title/],
      [{ title: 'ab' }, /title must be longer than or equal to 3/],
      [{ title: 'Plants', priority: 0 }, /priority must not be less than 1/],
      [{ title: 'Plants', priority: '2' }, /priority/],
      [{ title: 'Plants', reminders: [{ email: 'nobody' }] }, /reminders\.0\.email.*must be an email/],
      [{ title: 'Plants', isAdmin: true }, /isAdmin/],
      [{ title: 'Plants', reminders: [{ email: 'a@example.com', phone: '1' }] }, /reminders\.0\..*phone/],
    ]
    for (const [draft, reason] of wrong) {
      const { status, body } = await ask('POST /api/v1/notes', 'writer', draft)
      deepEqual([status, body.statusCode, body.error], [400, 400, 'Bad Request'], JSON.stringify(draft))
      match(body.message.join('\n'), reason)
    }
  })

  void it('keeps the rules of a partial body', async () => {
    equal((await ask('PATCH /api/v1/notes/2', 'writer', {})).body.data.title, 'Plants')
    equal((await ask('PATCH /api/v1/notes/2', 'writer', { title: 'Herbs' })).body.data.title, 'Herbs')
    for (const changes of [{ title: 'ab' }, { priority: 0 }, { id: 7 }])
      equal((await ask('PATCH /api/v1/notes/2', 'writer', changes)).status, 400, JSON.stringify(changes))
  })

  void it('converts, defaults and checks a query class', async () => {
    deepEqual(await answerTo('GET /api/v1/notes', 'reader'), [
      200,
      wrapped({ limit: 10, titles: ['Welcome', 'Herbs'] }),
    ])
    deepEqual(await answerTo('GET /api/v1/notes?limit=5&search=+Herb+', 'reader'), [
      200,
      wrapped({ limit: 5, titles: ['Herbs'] }),
    ])
    for (const path of ['?limit=51', '?limit=many', '/one'])
      equal((await ask(`GET /api/v1/notes${path}`, 'reader')).status, 400, path)
  })

  void it('takes the workspace from its own parameter, and never from the query', async () => {
    const missing = { statusCode: 404, error: 'Not Found', message: 'There is no note 1.' }
    deepEqual(await answerTo('GET /api/v1/notes/1?workspace=north', 'reader', undefined, 'south'), [
      404,
      missing,
    ])
    const { status, body } = await send('GET /api/v1/notes/1?workspace=north', { as: 'reader' })
    deepEqual([status, body.message], [400, 'Name a workspace.'])
  })

  void it('lets in any one of the scopes', async () => {
    const statuses = []
    for (const user of [undefined, 'stranger', 'reader', 'writer', 'admin'])
      statuses.push((await ask('POST /api/v1/notes', user, { title: 'Scopes' })).status)
    deepEqual(statuses, [401, 401, 403, 201, 201])
    equal((await ask('GET /api/v1/notes')).status, 401)
    equal((await ask('DELETE /api/v1/notes/2', 'writer')).status, 403)
    deepEqual(await answerTo('DELETE /api/v1/notes/2', 'admin'), [204, ''])
  })
})
