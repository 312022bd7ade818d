import { z } from 'zod'

export const Paging = z.object({
  page: z.int().min(1).max(1_000_000).default(1),
  pageSize: z.int().min(1).max(100).default(20),
})
export type Paging = z.infer<typeof Paging>
