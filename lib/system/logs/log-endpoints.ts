import * as z from 'zod'
import {
  Delete,
  EndpointGroup,
  FromHeader,
  FromQuery,
  Get,
  Produces,
  Results,
  RouteOptions,
} from '../../index.js'
import type { AuthorizeRule, HttpResult } from '../../index.js'
import type { SystemEndpointsOptions } from '../system-endpoints.js'
import { exportCsv, exportJson } from './export-logs.js'
import { liveLogs, type LiveLogEvent } from './live-logs.js'
import {
  Deleted,
  Entry,
  EntryPage,
  ExportQuery,
  LastEventId,
  ListQuery,
  LiveData,
  LiveQuery,
  Stats,
} from './log-schemas.js'
import type { LogStats, LogStore } from './log-store.js'

/** The options of `logEndpoints`. A `prefix` replaces the default one. */
export interface LogEndpointsOptions extends SystemEndpointsOptions {
  readonly store: LogStore
  /** Who may read and delete the logs. There is no default, since logs tell of every user. */
  readonly authorize: boolean | AuthorizeRule
}

// If reads were logged, a viewer that reloads on each live entry would keep itself busy for ever.
const unlogged = RouteOptions({ logLevel: 'warn' })

/**
 * Endpoints under `/api/system/logs` that search, follow, count, export and delete the entries of a store.
 *
 * @example logEndpoints({ store, authorize: { roles: ['admin'] } })
 */
export function logEndpoints(options: LogEndpointsOptions): (new () => object)[] {
  const { store, name = 'Logs', ...group } = checked(options)

  @EndpointGroup({ prefix: '/api/system/logs', tags: ['Logs'], envelope: false, ...group })
  class LogEndpoints {
    @Get('', { summary: 'Search the log, newest first' })
    @Produces(200, EntryPage)
    @unlogged
    async list(@FromQuery(ListQuery) query: z.infer<typeof ListQuery>): Promise<z.infer<typeof EntryPage>> {
      const { cursor, limit, ...filter } = query
      const found = await store.find({ ...filter, before: cursor, limit: limit + 1 })
      const items = found.slice(0, limit)
      return found.length > limit ? { items, nextCursor: items.at(-1)!.id } : { items }
    }

    @Get('/stream', { summary: 'Follow the log as server-sent events' })
    @Produces(200, LiveData, { contentType: 'text/event-stream' })
    @unlogged
    async stream(
      @FromQuery(LiveQuery) filter: z.infer<typeof LiveQuery>,
      @FromHeader('last-event-id', LastEventId) lastSeen?: number,
    ): Promise<HttpResult<200, AsyncIterable<LiveLogEvent>, 'events'>> {
      const { lastId } = await store.stats()
      const after = lastSeen ?? lastId
      // An id that was never given comes from before a restart, so every entry is new to that reader.
      return Results.events(liveLogs(store, filter, after > lastId ? 0 : after))
    }

    @Get('/stats', { summary: 'Count the entries by level' })
    @Produces(200, Stats)
    @unlogged
    async stats(): Promise<LogStats> {
      return store.stats()
    }

    @Get('/export', { summary: 'Download the log as CSV or JSON' })
    @Produces(200, undefined, { contentType: 'text/csv' })
    @Produces(200, z.array(Entry))
    @unlogged
    export(@FromQuery(ExportQuery) { format, ...filter }: z.infer<typeof ExportQuery>): HttpResult {
      return format === 'csv'
        ? Results.file(exportCsv(store, filter), { name: 'logs.csv', type: 'text/csv; charset=utf-8' })
        : Results.file(exportJson(store, filter), {
            name: 'logs.json',
            type: 'application/json; charset=utf-8',
          })
    }

    @Delete('', { summary: 'Delete the entries from before a time' })
    @Produces(200, Deleted)
    async delete(@FromQuery('olderThan', z.date()) olderThan: Date): Promise<z.infer<typeof Deleted>> {
      return { deleted: await store.deleteOlderThan(olderThan) }
    }
  }
  // Operations are named after their class, and only such default names are made distinct when they collide.
  return [Object.defineProperty(LogEndpoints, 'name', { value: name })]
}

function checked(options: LogEndpointsOptions | undefined): LogEndpointsOptions {
  if (options?.authorize == null) {
    throw new TypeError(
      'logEndpoints needs an explicit "authorize", since logs tell of every user. ' +
        "Pass a rule such as { roles: ['admin'] }, true for anyone signed in, or false for no rule.",
    )
  }
  const methods = ['find', 'stats', 'deleteOlderThan', 'subscribe'] as const
  const missing = methods.filter((method) => typeof options.store?.[method] !== 'function')
  if (missing.length === 0) return options
  throw new TypeError(
    `The "store" of logEndpoints lacks ${missing.join(', ')}. Pass a LogStore, such as a MemoryLogStore.`,
  )
}
