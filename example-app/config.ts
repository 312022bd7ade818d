import { z } from 'zod'

const Environment = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  DATABASE_URL: z.url({ protocol: /^postgres(ql)?$/, error: 'Expected a postgres:// address' }).optional(),
  DATA_DIR: z.string().default('.data'),
  JWT_SECRET: z.string().min(32).optional(),
  WEBHOOK_SECRET: z.string().min(32).optional(),
  PASSWORD_COST: z.coerce.number().int().min(10).max(20).optional(),
  TRUST_PROXY: z.string().optional(),
  LOG_LEVEL: z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).default('info'),
  TODO_LIMIT: z.coerce.number().int().positive().default(10_000),
})

const given = Object.entries(process.env).filter(([, value]) => value !== '')
const parsed = Environment.safeParse(Object.fromEntries(given))
if (!parsed.success) {
  console.error(`Wrong environment variables:\n${z.prettifyError(parsed.error)}`)
  process.exit(1)
}

export const config = parsed.data
