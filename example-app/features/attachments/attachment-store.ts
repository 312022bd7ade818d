import { and, eq, getTableColumns } from 'drizzle-orm'
import { NotFoundError, Service } from 'fastify-endpoints'
import { Session } from '../../database/session.js'
import { attachments, todos } from '../../database/tables.js'

const { content: _content, ...details } = getTableColumns(attachments)

/** Files are kept in the database, so that every instance has them. */
@Service({ lifetime: 'scoped' })
export class AttachmentStore {
  constructor(private readonly session: Session) {}

  async add(ownerId: string, todoId: number, file: File) {
    await this.holdTodo(ownerId, todoId)
    const content = Buffer.from(await file.arrayBuffer())
    const [added] = await this.session.queries
      .insert(attachments)
      .values({ todoId, name: file.name, type: file.type, size: file.size, content })
      .returning(details)
    return added!
  }

  async list(ownerId: string, todoId: number) {
    await this.holdTodo(ownerId, todoId)
    return this.session.queries
      .select(details)
      .from(attachments)
      .where(eq(attachments.todoId, todoId))
      .orderBy(attachments.id)
  }

  async find(ownerId: string, todoId: number, id: number) {
    await this.holdTodo(ownerId, todoId)
    const [found] = await this.session.queries
      .select()
      .from(attachments)
      .where(and(eq(attachments.todoId, todoId), eq(attachments.id, id)))
    return found
  }

  /** Checks whose to-do it is, and keeps it from being deleted until the transaction ends. */
  private async holdTodo(ownerId: string, id: number) {
    const [todo] = await this.session.queries
      .select({ id: todos.id })
      .from(todos)
      .where(and(eq(todos.ownerId, ownerId), eq(todos.id, id)))
      .for('key share')
    if (!todo) throw new NotFoundError('No such to-do.')
  }
}
