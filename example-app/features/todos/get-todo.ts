import { EndpointGroup, Get, type From } from 'fastify-endpoints'
import { Tool } from 'fastify-endpoints/mcp'
import { todosGroup } from './group.js'
import { OwnTodo } from './own-todo.js'
import type { Todo } from './schemas.js'

@EndpointGroup(todosGroup)
@Get('{id:int}')
@Tool()
export class GetTodo {
  /** Get a to-do */
  handle(todo: From<OwnTodo>): Todo {
    return todo
  }
}
