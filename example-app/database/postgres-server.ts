import { setTimeout as delay } from 'node:timers/promises'
import { drizzle } from 'drizzle-orm/node-postgres'
import pg from 'pg'
import { logger } from '../logging.js'
import type { Database, Listener } from './database.js'

const RECONNECT_MS = 500

export function connect(url: string): Database {
  const settings = { connectionString: url, connectionTimeoutMillis: 5000, keepAlive: true }
  const pool = new pg.Pool(settings)
  const listening = new Set<pg.Client>()
  // An 'error' that nothing hears ends the process. The pool repeats those of its idle connections.
  pool.on('connect', (client) => client.on('error', warn)).on('error', () => {})

  async function listen(channel: string, listener: Listener) {
    const client = new pg.Client(settings).on('error', warn)
    client.on('notification', ({ payload = '' }) => listener.onMessage(payload))
    try {
      await client.connect()
      await client.query(`listen ${client.escapeIdentifier(channel)}`)
      if (pool.ending) throw new Error('The database is closing.')
    } catch (error) {
      await client.end()
      throw error
    }
    listening.add(client)
    client.once('end', () => {
      listening.delete(client)
      void listenAgain(channel, listener)
    })
  }

  async function listenAgain(channel: string, listener: Listener) {
    while (!pool.ending) {
      try {
        await listen(channel, listener)
        return listener.onGap()
      } catch {
        await delay(RECONNECT_MS)
      }
    }
  }

  async function close() {
    await Promise.all([pool, ...listening].map((connection) => connection.end()))
  }

  const queries = drizzle(pool)
  // Drizzle's own keeps a connection whose BEGIN fails, and the pool could then never refill or close.
  queries.transaction = async (work, options) => {
    const client = await pool.connect()
    let isBroken = true
    try {
      return await drizzle(client).transaction((transaction) => {
        isBroken = false
        return work(transaction)
      }, options)
    } finally {
      client.release(isBroken)
    }
  }

  return { queries, listen, close }
}

function warn(error: Error) {
  logger.warn(`Lost a database connection: ${error.message}`)
}
