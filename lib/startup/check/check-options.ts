import * as z from 'zod'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { isCode, isVersion } from '../../diagnostics/warnings-as-errors.js'
import type { EndpointsOptions } from '../../model/options.js'
import { isSchema } from '../../schemas/is-schema.js'

const callback = z.custom((value) => typeof value === 'function', 'expected a function')
const folder = z.union([z.string(), z.instanceof(URL)])
const count = z.int().positive()
const origin = z
  .string()
  .refine(
    (text) => URL.canParse(text) && /^[^/]+\/\/[^/*]+\/?$/.test(text),
    'expected an origin like https://example.com',
  )
// A document's name is a segment of its URL, beside the folder of Swagger UI's files.
const documentName = z.string().regex(/^(?!static$)\w[\w.-]*$/)

const shape = {
  dir: z.union([folder, z.array(folder)], 'expected a path, a URL or a list of them'),
  endpoints: z.unknown(),
  compiler: z.boolean(),
  enforceReturnTypes: z.boolean(),
  warningsAsErrors: z.preprocess(
    (value) => (typeof value === 'boolean' ? {} : value),
    z.strictObject({
      upTo: z.string().refine(isVersion, "expected a version such as '0.3'").optional(),
      except: z.array(z.string().refine(isCode, "expected a code such as 'ME043'")).optional(),
    }),
  ),
  prefix: z.string(),
  group: z.object({}, 'expected a GroupOptions object'),
  services: z.array(z.unknown()),
  resolver: z.object({ has: callback, resolve: callback }),
  auth: z.strictObject({
    authenticate: callback,
    authenticators: z.record(z.string(), callback).optional(),
    policies: z.record(z.string(), callback).optional(),
    roles: callback.optional(),
    scopes: callback.optional(),
    securitySchemes: z.record(z.string(), z.object({ type: z.string() })).optional(),
    requireByDefault: z.boolean().optional(),
  }),
  errors: z.array(z.object({ type: callback, toResult: callback }, 'expected the result of mapError()')),
  formatProblem: callback,
  problemSchema: z.custom(isSchema, 'expected a zod schema'),
  validationStatus: z.int().refine((status) => status >= 400 && status < 500, 'expected a 4xx status'),
  trustErrorStatus: z.boolean(),
  filters: z.array(z.unknown()),
  antiforgery: z.preprocess(
    // A union would no longer name the field that is wrong.
    (value) => (value === false ? {} : value),
    z.strictObject({ trustedOrigins: z.array(origin).optional(), verify: callback.optional() }),
  ),
  uploads: z.strictObject({
    fileSize: count.optional(),
    files: count.optional(),
    tempDir: z.union([z.boolean(), z.string().min(1)], 'expected true, false or a path').optional(),
  }),
  openapi: z.union([z.literal(false), z.object({})], 'expected fields for the document, or false'),
  docs: z.union([z.literal(false), z.string()], 'expected a path, or false'),
  documents: z.record(documentName, z.strictObject({ include: callback, info: z.object({}).optional() }), {
    error: ({ code }) =>
      code === 'invalid_key'
        ? 'expected a name of letters, digits, "_", "-" and ".", other than "static"'
        : undefined,
  }),
} satisfies Record<keyof EndpointsOptions, z.ZodType>

// Fastify lets every `register` call carry these.
const FASTIFY_OPTIONS = ['logLevel', 'logSerializers']

/** Finds options that are unknown, of the wrong kind, or of no use without another. */
export function checkOptions(options: EndpointsOptions): Diagnostic[] {
  const found = checkEach(options)
  if (options.problemSchema && !options.formatProblem) {
    const problem =
      'The option "problemSchema" describes a body that is never sent, since there is no "formatProblem".'
    found.push(diagnostic('invalidOption', problem, 'Add a formatProblem that gives that body.'))
  }
  return found
}

function checkEach(options: object): Diagnostic[] {
  return Object.entries(options).flatMap(([name, value]: [string, unknown]) => {
    if (FASTIFY_OPTIONS.includes(name)) return []
    if (!Object.hasOwn(shape, name)) {
      return diagnostic(
        'invalidOption',
        `The option "${name}" is unknown.`,
        `Use ${Object.keys(shape).join(', ')}.`,
      )
    }
    if (value === undefined) return []
    const { error } = shape[name as keyof typeof shape].safeParse(value, { jitless: true })
    return (error?.issues ?? []).map(({ path, message }) =>
      diagnostic(
        'invalidOption',
        `The option "${[name, ...path].join('.')}" is wrong: ${message}.`,
        'Correct or remove it.',
      ),
    )
  })
}
