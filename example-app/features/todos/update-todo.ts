import { EndpointGroup, Patch, UseFilters, type From } from 'fastify-endpoints'
import { Tool } from 'fastify-endpoints/mcp'
import { InTransaction } from '../../database/in-transaction.js'
import { todosGroup } from './group.js'
import { OwnTodo } from './own-todo.js'
import type { Todo, TodoChanges } from './schemas.js'
import { TodoStore } from './todo-store.js'

@EndpointGroup(todosGroup)
@Patch('{id:int}')
@UseFilters(InTransaction)
@Tool()
export class UpdateTodo {
  /** Change a to-do */
  handle(todo: From<OwnTodo>, changes: TodoChanges, todos: TodoStore): Promise<Todo> {
    return todos.update(todo, changes)
  }
}
