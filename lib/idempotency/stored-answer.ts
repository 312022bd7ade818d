// An answer on its way into a store, and out of it again.
import type { StoredAnswer } from './store.js'

type Answer = Pick<StoredAnswer, 'status' | 'headers' | 'body'>

const LARGEST_BODY = 16 * 1024 * 1024

/** Stands in the store for an answer that cannot be kept, so that a repeat still does not do the work again. */
export const NOT_KEPT: Answer = { status: 409, headers: {}, body: new Uint8Array() }

/** What a repeat is to get. The response can still be sent afterwards. */
export async function answerToKeep(response: Response): Promise<Answer> {
  const { status, headers } = response
  const body = headers.get('content-type')?.startsWith('text/event-stream')
    ? undefined
    : await bodyOf(response)
  if (!body) return NOT_KEPT
  return { status, headers: Object.fromEntries([...headers].filter(([name]) => name !== 'set-cookie')), body }
}

/** A stored answer, ready to be sent again. */
export function replayOf({ status, headers, body }: Answer): Response {
  if (body.length === 0) return new Response(null, { status, headers })
  return new Response(body, { status, headers: { ...headers, 'content-length': String(body.length) } })
}

/** The whole body, unless it is too large or the handler has sent it itself. */
async function bodyOf(response: Response): Promise<Uint8Array | undefined> {
  const reader = response.clone().body?.getReader()
  const chunks: Uint8Array[] = []
  let size = 0
  try {
    for (let next = await reader?.read(); next?.value; next = await reader!.read()) {
      chunks.push(next.value)
      if ((size += next.value.length) <= LARGEST_BODY) continue
      // This settles only once the other copy has been read too.
      void Promise.allSettled([reader!.cancel()])
      return undefined
    }
  } catch (error) {
    if ((error as { code?: string } | undefined)?.code === 'ANSWER_ALREADY_SENT') return undefined
    throw error
  }
  return Buffer.concat(chunks)
}
