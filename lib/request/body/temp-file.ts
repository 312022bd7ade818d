import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createWriteStream, openAsBlob, type WriteStream } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { finished } from 'node:stream/promises'
import { onceOver } from '../../response/connection.js'
import type { RequestScope } from '../../services/request-scope.js'
import { brokenPayload } from './refusals.js'
import { ensureTempDir } from './temp-dir.js'
import { threadBound } from './thread-bound.js'

/** Bytes that may wait for the disk before the client is made to wait. */
const BUFFER_SIZE = 512 * 1024

/** An upload on disk, which only this process's user can read. It is removed when its request's services are. */
export class TempFile {
  readonly #path: string
  readonly #stream: WriteStream
  /** Resolves, and never rejects, once the file is closed: with the error if it was not written to its end. */
  readonly #closed: Promise<Error | undefined>
  #drained: Promise<unknown> | undefined

  constructor(tempDir: string | true, scope: RequestScope) {
    this.#path = join(ensureTempDir(tempDir), `upload-${randomUUID()}`)
    this.#stream = createWriteStream(this.#path, { flags: 'wx', mode: 0o600, highWaterMark: BUFFER_SIZE })
    this.#closed = finished(this.#stream).then(
      () => undefined,
      (error: Error) => error,
    )
    scope.own({ instance: this, label: 'A temporary file', dispose: () => this.#remove() })
    // A handler that ran out of time may never end, and its services are kept until it does.
    const { reply } = scope.context()
    onceOver(reply, () => reply.statusCode === 503 && void this.#remove().catch(() => {}))
  }

  /** Gives a promise if the disk is behind. It rejects if the file cannot be written. */
  write(chunk: Buffer): Promise<unknown> | undefined {
    if (this.#stream.write(chunk) || this.#drained) return this.#drained
    const drained = this.#stream.destroyed ? this.#written() : once(this.#stream, 'drain')
    // The body may be refused for another reason before anything awaits this.
    drained.then(
      () => (this.#drained = undefined),
      () => {},
    )
    return (this.#drained = drained)
  }

  /** Ends the file, and gives a File that reads from it. */
  async toFile(name: string, type: string): Promise<File> {
    this.#stream.end()
    await this.#written()
    const blob = await openAsBlob(this.#path)
    return threadBound(new File([blob], name, { type }), blob)
  }

  async #written(): Promise<void> {
    const error = await this.#closed
    if (error) throw error
  }

  async #remove(): Promise<void> {
    this.#stream.destroy(brokenPayload())
    // The file may still be on its way to being created.
    await this.#closed
    await rm(this.#path, { force: true })
  }
}
