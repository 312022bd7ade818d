// A source that fails before its first byte gives GET an error's status, so HEAD reads that far too.
import { finished, Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { ThrownValue } from '../results/wrapped-errors.js'
import { isClosed } from './connection.js'

/** How long HEAD waits for a source that stays silent. */
export const FIRST_BYTE_MS = 1000

/** Stands for a body that HEAD does not send. Fastify would say `Content-Length: 0` of a missing one. */
export class UnsentBody extends Readable {
  override _read(): void {
    this.push(null)
  }
}

/** Calls `send` once the stream has a first byte, has ended or has stayed silent, or with its error if it fails. */
export function awaitFirstByte(
  stream: Readable,
  reply: FastifyReply,
  waitMs: number,
  send: (failure?: Error) => void,
): void {
  if (stream.readableLength > 0 && !stream.destroyed) return send()
  const settle = (error?: unknown): void => {
    clearTimeout(timer)
    stopWatching()
    stream.off('readable', settle)
    if (!error || isClosed(reply)) send()
    else send(error instanceof Error ? error : new ThrownValue(error))
  }
  const timer = setTimeout(settle, waitMs)
  const stopWatching = finished(stream, { writable: false }, settle)
  stream.on('readable', settle)
}
