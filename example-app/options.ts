import { mapError, Results, type EndpointsOptions } from 'fastify-endpoints'
import { idempotency } from 'fastify-endpoints/idempotency'
import { mcpEndpoint } from 'fastify-endpoints/mcp'
import { logEndpoints, systemEndpoints } from 'fastify-endpoints/system'
import { Database } from './database/database.js'
import { openDatabase } from './database/open-database.js'
import { authenticate } from './features/accounts/authenticate.js'
import { SigningKey } from './features/accounts/signing-key.js'
import { adminGroup } from './features/admin/group.js'
import { ImportWorker } from './features/imports/import-worker.js'
import { PostgresKeys } from './features/retries/postgres-keys.js'
import { TodoFeed } from './features/todos/todo-feed.js'
import { TooManyTodos } from './features/todos/too-many-todos.js'
import { logStore } from './logging.js'

// Nothing is opened here, so `fastify-endpoints routes` and `openapi` can read this file with no database.
export default {
  dir: new URL('features', import.meta.url),
  enforceReturnTypes: true,
  warningsAsErrors: true,
  endpoints: [
    mcpEndpoint({ authorize: true }),
    systemEndpoints({ parent: adminGroup, prefix: 'system' }),
    logEndpoints({ parent: adminGroup, prefix: 'logs', store: logStore, authorize: { roles: ['admin'] } }),
  ],
  services: [
    { provide: Database, useFactory: openDatabase, dispose: (database: Database) => database.close() },
    { provide: SigningKey, useFactory: SigningKey.load, inject: [Database] },
    { provide: TodoFeed, useFactory: TodoFeed.open, inject: [Database] },
    ...idempotency({ owner: (user) => user?.id, store: PostgresKeys }),
    ImportWorker,
  ],
  auth: { authenticate, requireByDefault: true },
  trustErrorStatus: false,
  errors: [
    mapError(TooManyTodos, ({ message, limit }) =>
      Results.problem({ status: 422, title: 'Too many to-dos', detail: message, limit }),
    ),
  ],
  uploads: { fileSize: 5 * 1024 * 1024, files: 1 },
  openapi: {
    info: {
      title: 'To-dos',
      version: '1.0.0',
      description: 'Sign up, log in, then paste the token under **Authorize**.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    tags: [
      { name: 'Accounts', description: 'Signing up and logging in' },
      { name: 'To-dos', description: 'Your own list' },
      { name: 'Attachments', description: 'Files kept with a to-do' },
      { name: 'Imports', description: 'Many to-dos at once, in the background' },
      { name: 'Webhooks', description: 'Signed calls from other services' },
      { name: 'Admin', description: 'Users and their roles' },
      { name: 'System', description: 'The instance that answers, for admins and support' },
      { name: 'Logs', description: 'Its log, for admins' },
      { name: 'Status', description: 'For load balancers' },
    ],
  },
} satisfies EndpointsOptions
