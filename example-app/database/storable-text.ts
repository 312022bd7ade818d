import { z } from 'zod'

/** Text that PostgreSQL can hold, which is any but NUL and half a surrogate pair. */
export const StorableText = z
  .string()
  .refine((text) => !/[\0\p{Surrogate}]/u.test(text), 'Expected text with no NUL and no lone surrogate')
