// The tables as the queries see them. migrations.ts makes them, with their keys and indexes.
import { sql } from 'drizzle-orm'
import {
  bigint,
  boolean,
  customType,
  date,
  integer,
  jsonb,
  pgTable,
  text,
  timestamp,
  uuid,
} from 'drizzle-orm/pg-core'

const bytes = customType<{ data: Uint8Array }>({ dataType: () => 'bytea' })
const serialId = () => bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity()
const randomId = () => uuid().primaryKey().defaultRandom()
const instant = (name: string) => timestamp(name, { withTimezone: true }).notNull().defaultNow()
const updatedAt = () => instant('updated_at').$onUpdate(() => sql`now()`)

export const settings = pgTable('settings', {
  name: text().primaryKey(),
  value: text().notNull(),
})

export const users = pgTable('users', {
  id: randomId(),
  email: text().notNull(),
  passwordHash: text('password_hash').notNull(),
  roles: text({ enum: ['admin', 'support'] })
    .array()
    .notNull()
    .default([]),
  createdAt: instant('created_at'),
})

export const todos = pgTable('todos', {
  id: serialId(),
  ownerId: uuid('owner_id').notNull(),
  title: text().notNull(),
  done: boolean().notNull().default(false),
  dueDate: date('due_date'),
  createdAt: instant('created_at'),
  updatedAt: updatedAt(),
})

export const attachments = pgTable('attachments', {
  id: serialId(),
  todoId: bigint('todo_id', { mode: 'number' }).notNull(),
  name: text().notNull(),
  type: text().notNull(),
  size: integer().notNull(),
  content: bytes().notNull(),
  createdAt: instant('created_at'),
})

export const imports = pgTable('imports', {
  id: randomId(),
  ownerId: uuid('owner_id').notNull(),
  status: text({ enum: ['queued', 'running', 'done', 'failed'] })
    .notNull()
    .default('queued'),
  todos: jsonb().$type<{ title: string; done?: boolean; dueDate?: string | null }[]>().notNull(),
  total: integer().notNull(),
  imported: integer().notNull().default(0),
  error: text(),
  createdAt: instant('created_at'),
  updatedAt: updatedAt(),
})

export const idempotencyKeys = pgTable('idempotency_keys', {
  key: text().primaryKey(),
  fingerprint: text().notNull(),
  status: integer().notNull(),
  headers: jsonb().$type<Readonly<Record<string, string>>>().notNull(),
  body: bytes().notNull(),
  expiresAt: timestamp('expires_at', { withTimezone: true }).notNull(),
})
