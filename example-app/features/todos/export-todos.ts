import { stringify } from 'csv-stringify'
import { EndpointGroup, Get, Produces, Results, type Principal } from 'fastify-endpoints'
import { todosGroup } from './group.js'
import type { TodoFilter } from './schemas.js'
import { TodoStore } from './todo-store.js'

@EndpointGroup(todosGroup)
@Get('export')
@Produces(200, { contentType: 'text/csv' })
export class ExportTodos {
  /** Download your to-dos as CSV */
  async handle(filter: TodoFilter, user: Principal, todos: TodoStore) {
    const csv = stringify(await todos.list(user.id, filter), {
      columns: ['id', 'title', 'done', 'dueDate', 'createdAt'],
      header: true,
      cast: { boolean: String, date: (date) => date.toISOString() },
      // For spreadsheets: read it as UTF-8, keep each title in one cell, and never run one as a formula.
      bom: true,
      quoted_match: /[;\t\r]/,
      escape_formulas: true,
    })
    return Results.file(csv, { name: 'todos.csv', type: 'text/csv; charset=utf-8' })
  }
}
