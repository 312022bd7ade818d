import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'

/** A promise that a test resolves by hand, to stop a request at a chosen stage. */
export function gate<Value = void>() {
  let open!: (value: Value) => void
  const opened = new Promise<Value>((resolve) => (open = resolve))
  return { open, opened }
}

/** Waits until a condition holds. The test's own timeout ends a wait that never does. */
export async function until(condition: () => unknown) {
  while (!condition()) await delay(5)
}

/** Sends raw text to a local port, and keeps what comes back. */
export async function rawClient(port: number, request: string) {
  const socket = connect(port, '127.0.0.1')
  await once(socket, 'connect')
  const client = { socket, received: '', closed: new Promise((resolve) => socket.on('close', resolve)) }
  socket.on('data', (chunk) => (client.received += chunk.toString())).on('error', () => {})
  socket.write(request)
  return client
}

/** The text of an HTTP/1.1 request, with a JSON body if one is given. */
export function httpRequest(line: string, body?: string, headers: Record<string, string | number> = {}) {
  const ofBody =
    body === undefined ? {} : { 'content-type': 'application/json', 'content-length': body.length }
  const lines = Object.entries({ host: 'localhost', ...ofBody, ...headers }).map((header) =>
    header.join(': '),
  )
  return `${line} HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n${body ?? ''}`
}
