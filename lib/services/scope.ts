import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import { isThenable } from '../model/eventual.js'
import type { ScopeBinders } from './binder-run.js'
import { Cell } from './cell.js'
import type { Registration } from './registration.js'

/** An instance, and how to dispose of it. */
export interface Owned {
  readonly instance: unknown
  readonly label: string
  readonly dispose: () => unknown
}

/** A list, since a request has few services and a `Map` costs more to make than to search them. */
interface Kept {
  readonly registration: Registration
  readonly cell: Cell
  readonly next: Kept | undefined
}

/** Keeps the instances of one lifetime, and disposes of them in reverse order. */
export class Scope {
  /** Set for a job, and for a request once an endpoint that has binders is handling it. */
  binders: ScopeBinders | undefined = undefined
  private kept: Kept | undefined = undefined
  private owned: Owned[] | undefined = undefined

  constructor(
    readonly request: FastifyRequest | undefined,
    private readonly log: FastifyBaseLogger,
  ) {}

  /** Where a scoped service's instance is kept. */
  cellOf(registration: Registration): Cell {
    for (let kept = this.kept; kept; kept = kept.next)
      if (kept.registration === registration) return kept.cell
    this.kept = { registration, cell: new Cell(), next: this.kept }
    return this.kept.cell
  }

  /** Takes on the disposal of an instance. */
  own(owned: Owned): void {
    this.owned ??= []
    this.owned.push(owned)
  }

  /** Whether this scope will dispose of an instance. */
  owns(instance: unknown): boolean {
    return this.owned?.some((owned) => owned.instance === instance) ?? false
  }

  /** Disposes of all that it owns. A disposer that fails is logged, and the others still run. */
  async dispose(): Promise<void> {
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
