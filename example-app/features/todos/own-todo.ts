import { Binder, Results, type Principal } from 'fastify-endpoints'
import { TodoStore } from './todo-store.js'

/** The to-do that the path's `{id}` names. Another user's is a 404, like one that does not exist. */
@Binder()
export class OwnTodo {
  async bind(id: number, user: Principal, todos: TodoStore) {
    return (await todos.find(user.id, id)) ?? Results.notFound('No such to-do.')
  }
}
