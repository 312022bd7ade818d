import t from 'tap'
import { connect } from '../mcp/client.js'
import { Client } from './support/client.js'
import { sharedServer } from './support/shared-server.js'

await t.test('a signed-in user keeps their own to-dos through MCP tools', async (t) => {
  const { url } = await sharedServer()
  const connectAs = async (email: string) => {
    const { token } = await Client.signUp(url, email)
    return connect(t, `${url}/mcp`, { headers: { authorization: `Bearer ${token}` } })
  }
  const { tools, call, refusedFields } = await connectAs('owner@example.com')
  t.strictSame(
    tools.map(({ name }) => name),
    ['createTodo', 'deleteTodo', 'getTodo', 'listTodos', 'updateTodo'],
  )
  const { id } = await call('createTodo', { body: { title: 'Milk' } })
  t.has(await call('updateTodo', { id, body: { done: true } }), { title: 'Milk', done: true })
  t.strictSame((await call('listTodos', { done: true })).items, [await call('getTodo', { id })])
  t.strictSame(await refusedFields('createTodo', { body: { title: '' } }), ['body title'])

  const stranger = await connectAs('stranger@example.com')
  t.has(await stranger.call('deleteTodo', { id }), { error: { status: 404 } })
  t.equal(await call('deleteTodo', { id }), '204 No Content')
  t.equal(
    (
      await fetch(`${url}/mcp`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '{}',
      })
    ).status,
    401,
  )
})
