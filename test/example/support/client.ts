import { setTimeout as delay } from 'node:timers/promises'

export const password = 'correct horse battery'

/** A user of the example's API. */
export class Client {
  constructor(
    readonly url: string,
    readonly token?: string,
  ) {}

  static async signUp(url: string, email: string) {
    await new Client(url).send('POST /api/account/sign-up', { email, password })
    return Client.logIn(url, email)
  }

  static async logIn(url: string, email: string) {
    const { body } = await new Client(url).send('POST /api/account/log-in', { email, password })
    if (!body.token) throw new Error(`${email} could not log in: ${body.detail}`)
    return new Client(url, body.token)
  }

  /** The same user, with the same token, at another server. */
  at(url: string) {
    return new Client(url, this.token)
  }

  fetch(line: string, body?: unknown) {
    const [method, path] = line.split(' ')
    const headers = new Headers(this.token ? { authorization: `Bearer ${this.token}` } : {})
    const isJson = body !== undefined && !(body instanceof FormData)
    if (isJson) headers.set('content-type', 'application/json')
    return fetch(this.url + path, { method, headers, body: isJson ? JSON.stringify(body) : body })
  }

  async send(line: string, body?: unknown) {
    const response = await this.fetch(line, body)
    const bytes = Buffer.from(await response.arrayBuffer())
    const isJson = response.headers.get('content-type')?.includes('json')
    const { status, headers } = response
    return { status, headers, bytes, body: isJson ? JSON.parse(bytes.toString()) : bytes.toString() }
  }

  async create(title: string, more = {}) {
    return (await this.send('POST /api/todos', { title, ...more })).body
  }

  async titles(query = '') {
    const { body } = await this.send(`GET /api/todos?${query}`)
    return body.items.map(({ title }: { title: string }) => title)
  }

  upload(todoId: number, file: File) {
    const form = new FormData()
    form.set('file', file)
    return this.send(`POST /api/todos/${todoId}/attachments`, form)
  }

  /** Gives the import's status address. */
  async startImport(count: number) {
    const todos = Array.from({ length: count }, (_, index) => ({ title: `Imported ${index}` }))
    const { status, headers } = await this.send('POST /api/imports', { todos })
    if (status !== 202) throw new Error(`The import was answered ${status}.`)
    return headers.get('location')!
  }

  /** Polls an import until its status is none of `passing`. */
  async awaitImport(location: string, passing = ['queued', 'running']) {
    for (;;) {
      const { body } = await this.send(`GET ${location}`)
      if (!passing.includes(body.status)) return body
      await delay(20)
    }
  }

  /** Opens the event stream. Each call of the result gives the next event, or `undefined` at a clean end. */
  async watch() {
    const response = await this.fetch('GET /api/todos/events')
    const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
    let text = ''
    return async () => {
      for (;;) {
        const match = /event: (.*)\ndata: (.*)\n\n/.exec(text)
        if (match) {
          text = text.slice(match.index + match[0].length)
          return { event: match[1], data: JSON.parse(match[2]!) }
        }
        const { done, value } = await reader.read()
        if (done) return undefined
        text += value
      }
    }
  }
}
