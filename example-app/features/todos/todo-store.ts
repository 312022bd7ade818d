import { and, desc, eq, ilike, lte } from 'drizzle-orm'
import { NotFoundError, Service } from 'fastify-endpoints'
import { config } from '../../config.js'
import { Session } from '../../database/session.js'
import { todos, users } from '../../database/tables.js'
import type { TodoChanges, TodoFilter, TodoQuery } from './schemas.js'
import { announce } from './todo-feed.js'
import { TooManyTodos } from './too-many-todos.js'

type StoredTodo = typeof todos.$inferSelect

/** Every query names the owner, so that none can reach another user's to-dos. Call the writes in a transaction. */
@Service({ lifetime: 'scoped' })
export class TodoStore {
  constructor(private readonly session: Session) {}

  async find(ownerId: string, id: number) {
    const [todo] = await this.session.queries.select().from(todos).where(owned(ownerId, id))
    return todo
  }

  /** Finds a to-do, and keeps it from being deleted until the transaction ends. */
  async hold(ownerId: string, id: number) {
    const [todo] = await this.session.queries.select().from(todos).where(owned(ownerId, id)).for('key share')
    return todo
  }

  list(ownerId: string, filter: TodoFilter) {
    return this.session.queries.select().from(todos).where(matching(ownerId, filter)).orderBy(desc(todos.id))
  }

  async page(ownerId: string, { page, pageSize, ...filter }: TodoQuery) {
    const items = await this.list(ownerId, filter)
      .limit(pageSize)
      .offset((page - 1) * pageSize)
    const totalCount = await this.session.queries.$count(todos, matching(ownerId, filter))
    return { items, page, pageSize, totalCount }
  }

  async add(ownerId: string, drafts: Omit<typeof todos.$inferInsert, 'ownerId'>[]) {
    const { queries } = this.session
    // Locks the owner's row, so that two requests cannot both take the last place.
    await queries.select({ id: users.id }).from(users).where(eq(users.id, ownerId)).for('no key update')
    const count = await queries.$count(todos, eq(todos.ownerId, ownerId))
    if (count + drafts.length > config.TODO_LIMIT) throw new TooManyTodos(config.TODO_LIMIT)
    const added = await queries
      .insert(todos)
      .values(drafts.map((draft) => ({ ...draft, ownerId })))
      .returning()
    for (const todo of added) await announce(queries, 'created', todo)
    return added
  }

  async update({ ownerId, id }: StoredTodo, changes: TodoChanges) {
    const { queries } = this.session
    const [todo] = await queries.update(todos).set(changes).where(owned(ownerId, id)).returning()
    return this.announced('updated', todo)
  }

  async remove({ ownerId, id }: StoredTodo) {
    const { queries } = this.session
    const [todo] = await queries.delete(todos).where(owned(ownerId, id)).returning()
    return this.announced('deleted', todo)
  }

  /** Another request may have deleted the to-do since it was loaded. */
  private async announced(event: 'updated' | 'deleted', todo: StoredTodo | undefined) {
    if (!todo) throw new NotFoundError('No such to-do.')
    await announce(this.session.queries, event, todo)
    return todo
  }
}

function owned(ownerId: string, id: number) {
  return and(eq(todos.ownerId, ownerId), eq(todos.id, id))
}

function matching(ownerId: string, { done, search, dueBy }: TodoFilter) {
  return and(
    eq(todos.ownerId, ownerId),
    done === undefined ? undefined : eq(todos.done, done),
    search ? ilike(todos.title, `%${search.replace(/[\\%_]/g, '\\$&')}%`) : undefined,
    dueBy ? lte(todos.dueDate, dueBy) : undefined,
  )
}
