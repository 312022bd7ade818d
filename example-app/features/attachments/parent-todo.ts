import { Binder, Results, type Principal } from 'fastify-endpoints'
import { TodoStore } from '../todos/todo-store.js'

/** The user's to-do that `{todoId}` names. It cannot be deleted until the request's transaction ends. */
@Binder()
export class ParentTodo {
  async bind(todoId: number, user: Principal, todos: TodoStore) {
    return (await todos.hold(user.id, todoId)) ?? Results.notFound('No such to-do.')
  }
}
