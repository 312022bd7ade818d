import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import { isThenable } from '../eventual.js'
import type { Registration } from './registration.js'

/** An instance, and how to dispose of it. */
export interface Owned {
  readonly instance: unknown
  readonly label: string
  readonly dispose: () => unknown
}

/** Keeps the instances of one lifetime, and disposes of them in reverse order. */
export class Scope {
  private kept: Map<Registration, unknown> | undefined
  private owned: Owned[] | undefined

  constructor(
    readonly request: FastifyRequest | undefined,
    private readonly log: FastifyBaseLogger,
  ) {}

  /** The one instance of a service here, or the promise of it. */
  keep(registration: Registration, make: (scope: Scope) => unknown): unknown {
    const kept = (this.kept ??= new Map<Registration, unknown>())
    const known = kept.get(registration)
    if (known !== undefined || kept.has(registration)) return known
    const made = make(this)
    kept.set(registration, made)
    if (made instanceof Promise) {
      made.then(
        (instance: unknown) => kept.set(registration, instance),
        () => kept.delete(registration),
      )
    }
    return made
  }

  /** Takes on the disposal of an instance, unless it has already. */
  own(owned: Owned): void {
    if (!this.owns(owned.instance)) (this.owned ??= []).push(owned)
  }

  /** Whether this scope will dispose of an instance. */
  owns(instance: unknown): boolean {
    return this.owned?.some((owned) => owned.instance === instance) ?? false
  }

  /** Disposes of all that it owns. A disposer that fails is logged, and the others still run. */
  async dispose(): Promise<void> {
    this.kept = undefined
    const owned = this.owned ?? []
    this.owned = undefined
    for (const { label, dispose } of owned.reverse()) {
      try {
        const outcome = dispose()
        if (isThenable(outcome)) await outcome
      } catch (err) {
        this.log.error({ err }, `${label} failed when it was disposed`)
      }
    }
  }
}
