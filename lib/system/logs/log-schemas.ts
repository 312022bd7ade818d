import * as z from 'zod'
import { logLevels } from './log-store.js'

const Level = z.enum(logLevels)

export const LiveQuery = z.object({
  level: Level.optional().describe('This level or a more severe one.'),
  requestId: z.string().optional(),
  text: z.string().optional().describe('Found, in any letter case, in the message or the data.'),
})

const Filter = LiveQuery.extend({
  from: z.date().optional().describe('At this time or later.'),
  to: z.date().optional().describe('Before this time.'),
})

export const ListQuery = Filter.extend({
  limit: z.int().min(1).max(1000).default(100),
  cursor: z.int().min(1).optional().describe('The `nextCursor` of the page before.'),
})

export const ExportQuery = Filter.extend({ format: z.enum(['csv', 'json']).default('csv') })

export const LastEventId = z.int().min(0).optional().describe('Resumes after this entry.')

export const Entry = z
  .object({
    id: z.int(),
    time: z.date(),
    level: Level,
    message: z.string(),
    requestId: z.string().optional(),
    data: z.record(z.string(), z.unknown()),
  })
  .meta({ id: 'SystemLogEntry' })

export const EntryPage = z.object({
  items: z.array(Entry),
  nextCursor: z.int().optional().describe('Absent on the last page.'),
})

export const LiveData = z.union([Entry, z.object({ missed: z.int() })])

export const Stats = z.object({
  count: z.int(),
  levels: z.record(Level, z.int()),
  oldest: z.date().optional(),
  newest: z.date().optional(),
  lastId: z.int(),
})

export const Deleted = z.object({ deleted: z.int() })
