import { Agent, request } from 'node:http'

/** One request, and what must come of it. */
export interface Call {
  readonly path: string
  readonly method?: string
  readonly headers?: Readonly<Record<string, string | number>>
  readonly body?: string | Buffer
  /** Absent where the client leaves before any answer. */
  readonly status?: number
  /** The whole body of the answer, where it is checked. */
  readonly answer?: string
  /** When the client breaks the connection. */
  readonly leaves?: 'once sent' | 'once answered'
}

const agent = new Agent({ keepAlive: true })

/** Makes a call, and rejects if anything else comes of it than it says. */
export function send(url: string, call: Call): Promise<void> {
  const { path, body, status, answer, leaves } = call
  const { method = body === undefined ? 'GET' : 'POST', headers } = call
  return new Promise((resolve, reject) => {
    const fail = (what: string): void => reject(new Error(`${method} ${path}: ${what}`))
    const leave = (): void => {
      resolve()
      // Both ways of leaving: an orderly close, and a reset.
      if (sending.socket!.localPort! % 4 < 2) sending.socket!.resetAndDestroy()
      else sending.destroy()
    }
    const sending = request(url + path, { method, headers, agent }, (response) => {
      response.on('error', ({ message }) => fail(message))
      if (response.statusCode !== status) return fail(`expected ${status}, not ${response.statusCode}`)
      if (leaves) return leave()
      let text = ''
      response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk))
      response.on('end', () =>
        text === (answer ?? text) ? resolve() : fail(`answered ${text.slice(0, 200)}`),
      )
    })
    sending.on('error', ({ message }) => fail(message))
    sending.end(body, () => leaves === 'once sent' && setTimeout(leave, 1))
  })
}
