import { eq } from 'drizzle-orm'
import { Service } from 'fastify-endpoints'
import { Session } from '../../database/session.js'
import { users } from '../../database/tables.js'
import type { Paging } from '../paging.js'
import type { Role } from './schemas.js'

@Service({ lifetime: 'scoped' })
export class UserStore {
  constructor(private readonly session: Session) {}

  /** Gives `undefined` if the address is taken. */
  async add(email: string, passwordHash: string) {
    const [user] = await this.session.queries
      .insert(users)
      .values({ email: email.toLowerCase(), passwordHash })
      .onConflictDoNothing()
      .returning()
    return user
  }

  async find(id: string) {
    const [user] = await this.session.queries.select().from(users).where(eq(users.id, id))
    return user
  }

  async findByEmail(email: string) {
    const [user] = await this.session.queries.select().from(users).where(eq(users.email, email.toLowerCase()))
    return user
  }

  async page({ page, pageSize }: Paging) {
    const { queries } = this.session
    const items = await queries
      .select()
      .from(users)
      .orderBy(users.email)
      .limit(pageSize)
      .offset((page - 1) * pageSize)
    return { items, page, pageSize, totalCount: await queries.$count(users) }
  }

  async setRoles(id: string, roles: Role[]) {
    const [user] = await this.session.queries
      .update(users)
      .set({ roles: [...new Set(roles)] })
      .where(eq(users.id, id))
      .returning()
    return user
  }
}
