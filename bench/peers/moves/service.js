// Starts each version of a service, so that one set of tests can be run on all of them.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { after, before, describe } from 'node:test'

const PACKAGES = join(import.meta.dirname, 'node_modules')
const TSC = [join(PACKAGES, 'typescript/lib/tsc.js'), '-p', '.']
const GENERATE = [join(PACKAGES, 'fastify-endpoints/dist/lib/cli/bin.js'), 'generate', 'features']
const PEER_STEPS = { nest: [], tsoa: [[join(PACKAGES, '@tsoa/cli/dist/cli.js'), 'spec-and-routes']] }

/** Calls `defineTests(ask)` for the service on its peer, and after its move: from source, and built. */
export function onEveryVersion(peer, defineTests) {
  const versions = {
    [`on ${peer}`]: { folder: 'before', steps: [...PEER_STEPS[peer], TSC], start: ['dist/main.js'] },
    'moved, from source': {
      folder: 'after',
      steps: [],
      start: ['--import', '@oxc-node/core/register', 'main.ts'],
    },
    'moved, built': { folder: 'after', steps: [GENERATE, TSC], start: ['dist/main.js'] },
  }
  for (const [name, { folder, steps, start }] of Object.entries(versions)) {
    void describe(name, () => {
      const cwd = join(import.meta.dirname, peer, folder)
      let server, url
      before(async () => {
        for (const step of steps) execFileSync(process.execPath, step, { cwd, stdio: ['ignore', 2, 2] })
        server = spawn(process.execPath, start, { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
        const ended = once(server, 'exit').then(() => Promise.reject(new Error('The service has ended.')))
        url = (await Promise.race([once(createInterface(server.stdout), 'line'), ended]))[0]
      })
      after(() => server?.kill())
      defineTests((line, options) => ask(url, line, options))
    })
  }
}

/** Sends a request such as `GET /a`, signed in as the user that `as` names. */
async function ask(url, line, { as, body, headers } = {}) {
  const [method, path] = line.split(' ')
  const response = await fetch(url + path, {
    method,
    headers: {
      ...(as && { authorization: `Bearer ${as}` }),
      ...(body && { 'content-type': 'application/json' }),
      ...headers,
    },
    ...(body && { body: JSON.stringify(body) }),
  })
  const text = await response.text()
  const isJson = response.headers.get('content-type')?.startsWith('application/json')
  return { status: response.status, body: isJson ? JSON.parse(text) : text, headers: response.headers }
}
