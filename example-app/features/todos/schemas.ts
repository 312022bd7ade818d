import { z } from 'zod'
import { StorableText } from '../../database/storable-text.js'
import { Paging } from '../paging.js'

const Title = StorableText.trim()
  .min(1)
  .max(200)
  .meta({ examples: ['Water the plants'] })
const Day = z.iso.date().refine((day) => !day.startsWith('0000'), 'There is no year 0')

export const Todo = z
  .object({
    id: z.int(),
    title: Title,
    done: z.boolean(),
    dueDate: z.iso.date().nullable(),
    createdAt: z.date(),
    updatedAt: z.date(),
  })
  .meta({ id: 'Todo' })
export type Todo = z.infer<typeof Todo>

export const NewTodo = z
  .object({ title: Title, done: z.boolean().default(false), dueDate: Day.nullish() })
  .meta({ id: 'NewTodo' })
export type NewTodo = z.infer<typeof NewTodo>

export const TodoChanges = z
  .object({ title: Title, done: z.boolean(), dueDate: Day.nullable() })
  .partial()
  .refine((changes) => Object.keys(changes).length > 0, 'Expected title, done or dueDate')
  .meta({ id: 'TodoChanges' })
export type TodoChanges = z.infer<typeof TodoChanges>

export const TodoFilter = z.object({
  done: z.boolean().optional(),
  search: StorableText.max(200).optional().describe('Part of the title, in any letter case'),
  dueBy: Day.optional().describe('Due on this day or earlier'),
})
export type TodoFilter = z.infer<typeof TodoFilter>

export const TodoQuery = TodoFilter.extend(Paging.shape)
export type TodoQuery = z.infer<typeof TodoQuery>
