import type { FastifyRequest } from 'fastify'
import { OCTET_STREAM } from '../../model/accepted-body.js'
import { limits } from '../../model/limits.js'
import type { UploadOptions } from '../../model/options.js'
import type { BodyRoute } from './body-format.js'
import { ByteList } from './byte-list.js'
import { TempFile } from './temp-file.js'

/** The most bytes that one file may have. */
export function fileSizeLimit({ fileSize = limits.fileSize }: UploadOptions): number {
  return Math.min(fileSize, limits.largestFile)
}

/** One uploaded file while it arrives. It starts in memory, and with `tempDir` moves to disk once it is large. */
export class Upload {
  size = 0
  readonly #memory = new ByteList()
  #disk: TempFile | undefined

  constructor(
    private readonly request: FastifyRequest,
    private readonly route: BodyRoute,
  ) {}

  /** Gives a promise if the disk is behind. */
  write(chunk: Buffer): Promise<unknown> | undefined {
    this.size += chunk.length
    if (this.#disk) return this.#disk.write(chunk)
    this.#memory.add(chunk)
    const { tempDir } = this.route.body.uploads
    if (!tempDir || this.size <= limits.fileInMemory) return undefined
    this.#disk = new TempFile(tempDir, this.route.container.scopeOf(this.request))
    return this.#disk.write(Buffer.concat(this.#memory.take()))
  }

  /** Ends the upload. */
  async toFile(name: string, type = OCTET_STREAM): Promise<File> {
    if (this.#disk) return this.#disk.toFile(name, type)
    return new File(this.#memory.take(), name, { type })
  }
}
