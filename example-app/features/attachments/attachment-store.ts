import { and, eq, getTableColumns } from 'drizzle-orm'
import { Service, type From } from 'fastify-endpoints'
import { Session } from '../../database/session.js'
import { attachments } from '../../database/tables.js'
import { ParentTodo } from './parent-todo.js'

const { content: _content, ...details } = getTableColumns(attachments)

/** The files of the to-do in the path, and of no other. They are kept in the database, so that every instance has them. */
@Service({ lifetime: 'scoped' })
export class AttachmentStore {
  constructor(
    private readonly session: Session,
    private readonly todo: From<ParentTodo>,
  ) {}

  async add(file: File) {
    const content = Buffer.from(await file.arrayBuffer())
    const [added] = await this.session.queries
      .insert(attachments)
      .values({ todoId: this.todo.id, name: file.name, type: file.type, size: file.size, content })
      .returning(details)
    return added!
  }

  async list() {
    return this.session.queries
      .select(details)
      .from(attachments)
      .where(eq(attachments.todoId, this.todo.id))
      .orderBy(attachments.id)
  }

  async find(id: number) {
    const [found] = await this.session.queries
      .select()
      .from(attachments)
      .where(and(eq(attachments.todoId, this.todo.id), eq(attachments.id, id)))
    return found
  }
}
