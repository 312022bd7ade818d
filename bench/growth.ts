// npm run bench:growth -- fails if ten times the input costs much more than ten times the time or memory.
import Fastify, { type InjectOptions } from 'fastify'
import { endpointsPlugin, FromBody, FromForm, FromQuery, Get, Post, Produces } from 'fastify-endpoints'
import { overlappingUnion, templateLiteral } from 'fastify-endpoints/generated'
import { z } from 'zod'
import { printTable, progress, Samples } from './harness/report.js'

// Linear growth gives about 10, and quadratic growth 100.
const WORST_RATIO = 20
const ROUNDS = 7
const ROUND_MS = 200
const HELD_REQUESTS = 20

const Items = z.array(z.object({ id: z.int(), name: z.string(), at: z.date() }))
const Tree: z.ZodType<object> = z.object({ name: z.string(), child: z.lazy(() => Tree).optional() })
const Fields = z.object({ values: z.record(z.string(), z.int()).optional(), file: z.file().optional() })

// As the compiler writes the usual `Json` alias, a recursive union whose options overlap, and a template literal.
const Json: z.ZodType = z.nullable(
  z.union([
    z.string(),
    z.number(),
    z.boolean(),
    z.array(z.lazy(() => Json)),
    z.record(
      z.string(),
      z.lazy(() => Json),
    ),
  ]),
)
const children = z.array(z.lazy((): z.ZodType => Node)).optional()
const Node = overlappingUnion([z.object({ children, id: z.int() }), z.object({ children, name: z.string() })])
const Address = z.object({ text: templateLiteral([z.string(), '@', z.string(), '.', z.string()]) })

class Growing {
  @Post('/json')
  @Produces(200, Json)
  json(@FromBody(Json) value: unknown): unknown {
    return value
  }

  @Post('/node')
  @Produces(200, Node)
  node(@FromBody(Node) node: z.infer<typeof Node>): z.infer<typeof Node> {
    return node
  }

  @Post('/address')
  address(@FromBody(Address) _address: z.infer<typeof Address>): void {}

  @Post('/items')
  @Produces(200, Items)
  items(@FromBody(Items) items: z.infer<typeof Items>): z.infer<typeof Items> {
    return items
  }

  @Post('/tree')
  tree(@FromBody(Tree) _tree: object): void {}

  @Get('/query')
  query(@FromQuery(Fields.pick({ values: true })) _query: z.infer<typeof Fields>): void {}

  @Post('/form')
  form(@FromForm(Fields) _form: z.infer<typeof Fields>): void {}
}

function post(url: string, type: string, body: string): InjectOptions {
  return { method: 'POST', url, headers: { 'content-type': type }, payload: Buffer.from(body) }
}
const times = <Item>(length: number, item: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => item(index))
const json = (url: string, value: unknown): InjectOptions =>
  post(url, 'application/json', JSON.stringify(value))
const item = (id: number): object => ({ id, name: `Item ${id}`, at: '2026-01-02T03:04:05Z' })
const tree = (depth: number): object => ({ name: 'node', child: depth > 1 ? tree(depth - 1) : undefined })
const nodes = (depth: number, width: number): object => ({
  ...item(depth),
  children: [...times(width, item), ...(depth > 1 ? [nodes(depth - 1, width)] : [])],
})
const pairs = (count: number): string => times(count, (index) => `values[k${index}]=${index}`).join('&')
const part = (name: string, content: string): string =>
  `--B\r\nContent-Disposition: form-data; ${name}\r\n\r\n${content}\r\n`
const multipart = (parts: string[]): InjectOptions =>
  post('/form', 'multipart/form-data; boundary=B', `${parts.join('')}--B--`)

const inputs: [name: string, usual: number, status: number, make: (size: number) => InjectOptions][] = [
  ['JSON items, in and out', 1000, 200, (size) => json('/items', times(size, item))],
  ['JSON items, all invalid', 1000, 400, (size) => json('/items', times(size, String))],
  ['JSON levels', 12, 204, (size) => json('/tree', tree(size))],
  ['Json alias, in and out', 1000, 200, (size) => json('/json', times(size, item))],
  ['overlapping union, items', 1000, 200, (size) => json('/node', nodes(1, size))],
  ['overlapping union, levels', 6, 200, (size) => json('/node', nodes(size, 100))],
  ['template literal, characters', 40_000, 400, (size) => json('/address', { text: '@'.repeat(size) })],
  ['query values', 100, 204, (size) => ({ url: `/query?${pairs(size)}` })],
  ['urlencoded fields', 100, 204, (size) => post('/form', 'application/x-www-form-urlencoded', pairs(size))],
  [
    'multipart fields',
    100,
    204,
    (size) => multipart(times(size, (at) => part(`name="values[k${at}]"`, '1'))),
  ],
  [
    'MiB of one file',
    1,
    204,
    (size) => multipart([part('name="file"; filename="a"', 'x'.repeat(size << 20))]),
  ],
]

/** While it is set, requests wait here with their body read and their answer made. */
let held: (() => void)[] | undefined
const app = Fastify()
app.addHook('onSend', (_request, _reply, _payload, done) => {
  if (held) held.push(done)
  else done()
})
await app.register(endpointsPlugin, { endpoints: [Growing], openapi: false })

async function cpuMs(request: InjectOptions, status: number): Promise<number> {
  const start = process.cpuUsage()
  for (let count = 1; ; count++) {
    const { statusCode, body } = await app.inject(request)
    if (statusCode !== status) throw new Error(`Expected ${status}, not ${statusCode}: ${body.slice(0, 200)}`)
    const { user, system } = process.cpuUsage(start)
    if (user + system > ROUND_MS * 1000) return (user + system) / 1000 / count
  }
}

async function liveBytes(): Promise<number> {
  // Buffers are freed a moment after the collection that finds them.
  for (let pass = 0; pass < 2; pass++) await new Promise((resolve) => setTimeout(resolve, 10, gc!()))
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

async function heldKiB(request: InjectOptions): Promise<number> {
  const before = await liveBytes()
  const waiting: typeof held = (held = [])
  const answers = times(HELD_REQUESTS, async () => (await app.inject(request)).statusCode)
  while (waiting.length < HELD_REQUESTS) await new Promise(setImmediate)
  const bytes = (await liveBytes()) - before
  held = undefined
  for (const release of waiting.splice(0)) release()
  await Promise.all(answers)
  return bytes / HELD_REQUESTS / 1024
}

const rows: string[][] = []
for (const [name, usual, status, make] of inputs) {
  progress(name)
  const samples = new Samples()
  for (let round = 0; round < ROUNDS; round++) {
    for (const factor of [1, 10]) {
      const request = make(usual * factor)
      samples.add(`ms ${factor}`, await cpuMs(request, status))
      samples.add(`KiB ${factor}`, await heldKiB(request))
    }
  }
  const cells = ['ms', 'KiB'].flatMap((unit) => {
    const [small, large] = [samples.median(`${unit} 1`), samples.median(`${unit} 10`)]
    if (large / small > WORST_RATIO) process.exitCode = 1
    const digits = unit === 'ms' ? 2 : 0
    return [`${small.toFixed(digits)} → ${large.toFixed(digits)}`, (large / small).toFixed(1)]
  })
  rows.push([name, `${usual} → ${usual * 10}`, ...cells])
}
printTable('One request', ['input', 'size', 'CPU, ms', 'ratio', 'memory, KiB', 'ratio'], rows)
if (process.exitCode) console.error(`A ratio is above ${WORST_RATIO}.`)
