import type { EventEmitter } from 'node:events'
import type { Http2ServerResponse } from 'node:http2'
import type { FastifyReply } from 'fastify'

/** Whether the response's connection, or its HTTP/2 stream, is gone. */
export function isClosed({ raw, request }: FastifyReply): boolean {
  return raw.destroyed || request.raw.socket?.destroyed
}

/** Calls `listener` once, when the response has been sent or its connection is lost, and never at once. */
export function onceOver(reply: FastifyReply, listener: () => void): void {
  const { raw } = reply
  // Under HTTP/2, the response to HEAD is `writableFinished` from the start.
  if (isClosed(reply) || (raw.writableEnded && raw.writableFinished)) return void setImmediate(listener)
  // Two responses are not told that the client has left: one to HEAD under HTTP/2, and a pipelined one that has
  // no socket yet.
  const transport: EventEmitter | undefined =
    (raw as unknown as Partial<Http2ServerResponse>).stream ??
    (raw.socket ? undefined : reply.request.raw.socket)
  let isOver = false
  const over = (): void => {
    if (isOver) return
    isOver = true
    transport?.off('close', over)
    listener()
  }
  raw.on('finish', over).on('close', over)
  transport?.on('close', over)
}

/**
 * Makes sure that the client can tell a response that is cut short from a whole one. HTTP/1.1 shows it by the missing
 * last chunk. HTTP/1.0 takes a closed socket for the end, and Node closes an HTTP/2 stream with "no error".
 */
export function resetIfCutShort(reply: FastifyReply): void {
  const { raw, request } = reply
  if (request.raw.httpVersion === '2.0') {
    const destroy = raw.destroy.bind(raw)
    raw.destroy = (error) => destroy(error ?? new Error('The response was cut short.'))
  } else if (request.raw.httpVersion === '1.0') resetIfDestroyedEarly(reply)
}

/** For a response that ends only by closing its socket: makes any other end a reset. */
export function resetIfDestroyedEarly({ raw, request }: FastifyReply): void {
  const { socket } = request.raw
  socket.destroy = (error) => {
    Reflect.deleteProperty(socket, 'destroy')
    // Only a plain TCP socket can be reset. A Unix socket has no address.
    const canReset = socket.writable && socket.remoteAddress && !('encrypted' in socket)
    return canReset && !raw.writableFinished ? socket.resetAndDestroy() : socket.destroy(error)
  }
}

/** Ends a response that has begun in such a way that the client sees a failure. */
export function breakConnection(reply: FastifyReply): void {
  resetIfCutShort(reply)
  reply.raw.destroy()
}
