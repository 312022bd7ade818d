// npm puts this package's own Node first on the path, so that one runs this file and the suite.
import assert from 'node:assert/strict'
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { after, test } from 'node:test'
import { promisify } from 'node:util'

// The other tool scenarios need what no endpoint can give, such as progress or sampling. docs/mcp.md lists them.
const SCENARIOS = [
  'server-initialize',
  'ping',
  'tools-list',
  'tools-call-simple-text',
  'tools-call-image',
  'tools-call-audio',
  'tools-call-error',
]
const SUITE = 'node_modules/@modelcontextprotocol/conformance/dist/index.js'

const server = spawn(
  process.execPath,
  ['--import=@oxc-node/core/register', 'test/mcp/conformance-server.ts'],
  {
    cwd: new URL('../..', import.meta.url),
    stdio: ['ignore', 'pipe', 'inherit'],
  },
)
after(() => server.kill())
const url = String(await once(server.stdout, 'data')).trim()

for (const path of ['/mcp', '/oauth/mcp']) {
  for (const scenario of SCENARIOS) {
    void test(`${scenario} at ${path}`, { timeout: 120_000 }, async () => {
      const args = [SUITE, 'server', '--url', url + path, '--scenario', scenario]
      const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname })
      assert.match(stdout, /Passed: ([1-9]\d*)\/\1, 0 failed, 0 warnings/)
    })
  }
}
