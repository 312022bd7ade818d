// An `import` of node:http reads every export. From Node 22 on, that loads a WebSocket client, TLS and HTTP/2, which
// adds some 50 ms to a start. So the code that every app loads takes what it needs from here.
import type * as Http from 'node:http'
import { createRequire } from 'node:module'

// A Node that is too old for `getBuiltinModule` must still get as far as the warning about its version.
const http =
  process.getBuiltinModule?.('node:http') ?? (createRequire(process.execPath)('node:http') as typeof Http)

export type ServerResponse = Http.ServerResponse
export const { ServerResponse, STATUS_CODES } = http
export const validateHeaderName: (name: string) => void = http.validateHeaderName
export const validateHeaderValue: (name: string, value: string) => void = http.validateHeaderValue
