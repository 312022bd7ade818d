import type { FastifyRequest } from 'fastify'
import type { Principal, ServiceProvider } from '../index.js'
import { MemoryStore } from './memory-store.js'
import { IdempotencyStore } from './store.js'

type Owner = string | number | bigint | null | undefined

/** A request to any endpoint, so each route value may be absent. */
export type AnyRequest = FastifyRequest<{ Params: Record<string, string | undefined> }>

/** The options of `idempotency`. */
export interface IdempotencyOptions {
  /** Whose key it is. A stored answer is only given to the same owner, and a request with no owner gets a 401. */
  readonly owner: (user: Principal | undefined, request: AnyRequest) => Owner | Promise<Owner>
  /** Where answers are kept. The default is this process's memory. */
  readonly store?: new (...args: never[]) => IdempotencyStore
  /** How long an answer is kept, in milliseconds. The default is 24 hours. */
  readonly ttl?: number | undefined
  /** How many answers the default store keeps. The default is 10,000. */
  readonly maxAnswers?: number | undefined
}

/** What `@Idempotent` needs of the options. */
export abstract class IdempotencySettings {
  static readonly howToProvide = IdempotencyStore.howToProvide

  abstract readonly owner: IdempotencyOptions['owner']
  abstract readonly ttl: number
}

const DAY_MS = 24 * 60 * 60 * 1000
const FIELDS: readonly string[] = ['owner', 'store', 'ttl', 'maxAnswers']

/**
 * The services that `@Idempotent` needs.
 *
 * @example services: [...idempotency({ owner: (user) => user?.id })]
 */
export function idempotency(options: IdempotencyOptions): ServiceProvider[] {
  const mistake = mistakeIn(options ?? {})
  if (mistake) throw new TypeError(`idempotency() ${mistake}`)
  const { owner, store, ttl = DAY_MS, maxAnswers = 10_000 } = options
  return [
    { provide: IdempotencySettings, useValue: { owner, ttl } satisfies IdempotencySettings },
    store
      ? { provide: IdempotencyStore, useClass: store }
      : { provide: IdempotencyStore, useFactory: () => new MemoryStore(maxAnswers) },
  ]
}

function mistakeIn(options: IdempotencyOptions): string | undefined {
  const { owner, store, ttl = DAY_MS, maxAnswers } = options
  const unknown = Object.keys(options).find((field) => !FIELDS.includes(field))
  if (unknown) return `has no option "${unknown}". Use only ${FIELDS.join(', ')}.`
  if (typeof owner !== 'function')
    return 'needs an "owner", such as (user) => user?.id, so that nobody is given the answer of another.'
  // A circular import leaves `undefined`, and the keys would then be in memory without a word.
  if ('store' in options && !(store?.prototype instanceof IdempotencyStore))
    return 'needs "store" to be a subclass of IdempotencyStore. Leave it out to keep answers in memory.'
  if (!isCount(ttl) || Number.isNaN(new Date(Date.now() + ttl).getTime()))
    return 'needs "ttl" to be a whole number of milliseconds, from 1.'
  if (maxAnswers !== undefined && (store || !isCount(maxAnswers)))
    return 'needs "maxAnswers" to be a whole number from 1. It is only for the default store.'
  return undefined
}

function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value > 0
}
