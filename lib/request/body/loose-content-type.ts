// Fastify refuses a Content-Type whose parameter lacks the quotes that its value needs. Real clients send those:
// Chromium's recorder writes `video/webm;codecs=vp8,opus`, and mail libraries write `boundary=----=_Part_0`.
import type { preParsingHookHandler } from 'fastify'

const PARAMETER = /(;\s*[^\s;="]+)\s*=\s*("(?:\\.|[^"\\])*"|[^;"]*)/g
const NEEDS_NO_QUOTES = /^(?:"|[\w!#$%&'*+.^`|~-]+\s*$)/

/** Rewrites such a header with the quotes, which means the same. */
export const quoteContentType: preParsingHookHandler = ({ raw: { headers } }, _reply, _payload, done) => {
  const sent = headers['content-type']
  if (sent?.includes(';')) headers['content-type'] = sent.replace(PARAMETER, withQuotes)
  done()
}

function withQuotes(_parameter: string, name: string, value: string): string {
  return NEEDS_NO_QUOTES.test(value) ? `${name}=${value}` : `${name}="${value.trim()}"`
}
