import { EndpointGroup, Post, Produces, Results, UseFilters, type Principal } from 'fastify-endpoints'
import { Idempotent } from 'fastify-endpoints/idempotency'
import { Tool } from 'fastify-endpoints/mcp'
import { InTransaction } from '../../database/in-transaction.js'
import { todosGroup } from './group.js'
import type { NewTodo, Todo } from './schemas.js'
import { TodoStore } from './todo-store.js'

@EndpointGroup(todosGroup)
@Post()
@Idempotent({ required: false })
@UseFilters(InTransaction)
@Produces(422, { description: 'The list is full' })
@Tool()
export class CreateTodo {
  /** Create a to-do */
  async handle(draft: NewTodo, user: Principal, todos: TodoStore): Promise<Results.Created<Todo>> {
    const [todo] = await todos.add(user.id, [draft])
    return Results.created(`/api/todos/${todo!.id}`, todo!)
  }
}
