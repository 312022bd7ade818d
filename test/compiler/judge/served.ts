// One app with two endpoints for each case: one takes the type as its body, and one has it as its return type.
import type { Test } from 'tap'
import { buildApp, type LogLine } from '../../support/app.js'
import type { Project } from '../project.js'
import type { Case } from './cases.js'
import type { Value } from './values.js'

export type Direction = 'request' | 'answer'

export interface Endpoint {
  readonly of: Case
  readonly direction: Direction
  /** The name of its class, and its path. */
  readonly name: string
}

/** The status, and what got through: to the handler for a request, and to the client for an answer. */
export interface Outcome {
  readonly status: number
  readonly passed: unknown
}

const GENERATED = 'features/endpoints.generated.ts'
const WARNING = 40

export function endpointsOf(cases: readonly Case[]): Endpoint[] {
  return cases.flatMap((of, index) => {
    const both: Endpoint[] = [
      { of, direction: 'request', name: `Take${index}` },
      { of, direction: 'answer', name: `Give${index}` },
    ]
    return both.filter(({ direction }) => of.use === 'both' || of.use === direction)
  })
}

/** Generates the app, without the endpoints that the compiler refuses, and starts it from the generated file. */
export async function serve(t: Test, project: Project, all: readonly Endpoint[]) {
  let served = all
  let printed: string
  for (;;) {
    project.write({ 'features/cases.ts': sourceOf(served) })
    const { code, stderr } = await project.generate()
    printed = stderr
    if (code === 0) break
    const refused = namesIn(stderr.split('\n').filter((line) => line.includes(' error ME032: ')))
    if (refused.size === 0) throw new Error(`The compiler failed: ${stderr}`)
    served = served.filter(({ name }) => !refused.has(name))
  }
  const typeErrors = await typeErrorsIn(project)
  const { endpoints } = await project.import(GENERATED)
  const { slot } = await project.import('features/cases.ts')
  const logs: LogLine[] = []
  const app = await buildApp(t, { endpoints, enforceReturnTypes: true }, { logs })
  app.log.level = 'silent'

  async function send({ name, direction }: Endpoint, value: Value): Promise<Outcome> {
    const isRequest = direction === 'request'
    slot.value = isRequest ? undefined : value
    const answer = await app.inject({
      method: 'POST',
      url: `/${name}`,
      ...(isRequest && { payload: value as object }),
    })
    const status = answer.statusCode
    return { status, passed: status >= 300 ? undefined : isRequest ? slot.value : answer.json() }
  }
  const warned = namesIn([printed, ...logs.filter(({ level }) => level >= WARNING).map(({ msg }) => msg!)])
  return { served, warned, typeErrors, send }
}

/** What tsc says against the generated file, by the endpoint that each error is about. */
async function typeErrorsIn(project: Project) {
  const { code, stdout } = await project.tsc('--noEmit')
  const lines = project.read(GENERATED).split('\n')
  const errors = code === 0 ? [] : stdout.trim().split(/\n(?=\S)/)
  return new Map(
    errors.map((error) => {
      const line = lines[Number(/generated\.ts\((\d+)/.exec(error)?.[1]) - 1] ?? ''
      const [name] = namesIn([line])
      if (!name) throw new Error(`The app does not compile: ${error}\n${line}`)
      return [name, error]
    }),
  )
}

function namesIn(messages: readonly string[]) {
  return new Set(messages.join('\n').match(/\b(Take|Give)\d+\b/g))
}

function sourceOf(endpoints: readonly Endpoint[]) {
  const handler = ({ direction, of: { type } }: Endpoint) =>
    direction === 'request'
      ? `handle(@FromBody() body: ${type}) { slot.value = body }`
      : `handle(): ${type} { return slot.value as never }`
  return [
    `import { FromBody, Post } from 'fastify-endpoints'`,
    'export const slot: { value?: unknown } = {}',
    ...new Set(endpoints.flatMap(({ of }) => of.declarations)),
    ...endpoints.map((each) => `@Post('/${each.name}') export class ${each.name} { ${handler(each)} }`),
  ].join('\n')
}
