// Imported before the TypeScript loader is, which would double the time that their hundreds of files take to load.
import 'drizzle-orm'
import 'drizzle-orm/node-postgres'
import 'drizzle-orm/pg-core'
import 'fastify-endpoints'
import '../../support/load-peers.js'
