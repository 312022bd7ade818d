import type { ServerSentEvent } from './types.js'

/** Asks the server for a `:text` comment in each event whose data is text, since `[1]` could be text or JSON. */
export const MARKED_EVENTS = 'text/x-marked-events'

/** The lines of a body as they arrive. Leaving the loop stops the request. */
async function* linesOf(response: Response): AsyncGenerator<string> {
  const reader = response.body!.getReader()
  const decoder = new TextDecoder()
  let rest = ''
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      const lines = decoder.decode(read.value, { stream: true }).split('\n')
      lines[0] = rest + lines[0]
      rest = lines.pop()!
      for (const line of lines) yield line.replace(/\r$/, '')
    }
    if (rest !== '') yield rest
  } finally {
    await reader.cancel().catch(() => {})
  }
}

export async function* jsonLinesOf(response: Response): AsyncGenerator<unknown> {
  for await (const line of linesOf(response)) if (line.trim() !== '') yield JSON.parse(line)
}

export async function* eventsOf(
  response: Response,
  readData: (text: string) => unknown,
): AsyncGenerator<ServerSentEvent<unknown>> {
  let data: string[] = []
  let read = readData
  let fields: Omit<ServerSentEvent<unknown>, 'data'> = {}
  for await (const line of linesOf(response)) {
    const [, name, value = ''] = /^([^:]*):? ?([^]*)$/.exec(line)!
    if (name === 'data') data.push(value)
    else if (name === 'event' || name === 'id') fields[name] = value
    else if (name === 'retry') fields.retry = Number(value)
    else if (line === ':text') read = String
    else if (line === '') {
      if (data.length > 0) yield { ...fields, data: read(data.join('\n')) }
      data = []
      read = readData
      fields = {}
    }
  }
}
