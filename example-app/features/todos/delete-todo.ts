import { Delete, EndpointGroup, UseFilters, type From } from 'fastify-endpoints'
import { Tool } from 'fastify-endpoints/mcp'
import { InTransaction } from '../../database/in-transaction.js'
import { todosGroup } from './group.js'
import { OwnTodo } from './own-todo.js'
import { TodoStore } from './todo-store.js'

@EndpointGroup(todosGroup)
@Delete('{id:int}')
@UseFilters(InTransaction)
@Tool()
export class DeleteTodo {
  /** Delete a to-do and its attachments */
  async handle(todo: From<OwnTodo>, todos: TodoStore) {
    await todos.remove(todo)
  }
}
