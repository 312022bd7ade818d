// Only in the long run, since it starts many processes.
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { repository, run, temporaryFolder, writeFiles } from '../support/folders.js'

const folder = temporaryFolder(t)
const tapUrl = pathToFileURL(join(repository, 'node_modules/tap/dist/esm/index.js')).href
const tap = (code: string) => `import t from '${tapUrl}'\n${code}`
const passing = "t.test('passes', async (t) => t.pass('a quiet assertion'))"
writeFiles(folder, {
  'package.json': '{ "type": "module" }',
  'test/good/passes.test.ts': tap(`${passing}\nt.test('waits', { skip: 'no database' }, async () => {})`),
  'test/good/fixtures/unread.test.ts': 'throw new Error()',
  'test/package/unread.test.ts': 'throw new Error()',
  'test/fails.test.ts': tap(`${passing}\nt.test('adds', async (t) => t.equal(1 + 1, 3, 'the sum'))`),
  'test/crashes.test.ts': "throw new Error('on import')",
  'test/empty.test.ts': '',
  'test/exits.test.ts': 'process.exit(3)',
  'test/idle.test.ts': tap("t.test('looks away', async () => {})"),
})
const runner = (...args: string[]) =>
  run(folder, process.execPath, [join(repository, 'scripts/test.js'), ...args])

t.test('a passing run prints a line a file, what it skipped, and the totals', async (t) => {
  const { code, stdout } = await runner('test/good')
  t.strictSame(
    [code, stdout.replace(/\d+\.\d s/, '0 s')],
    [0, 'ok   test/good/passes.test.ts (0 s, 1 skipped: no database)\n\n1 skipped\n\n1 passed, 0 failed\n'],
  )
})

t.test(
  'a failure, a crash, a file with no test and a test with no assertion each fail the run',
  async (t) => {
    const { code, stdout } = await runner('--except', 'test/good')
    t.equal(code, 1)
    t.match(stdout, /FAIL test\/fails\.test\.ts.*\n +not ok 1 - the sum[^]*\+2[^]*not ok 2 - adds/)
    t.match(stdout, /FAIL test\/crashes\.test\.ts.*\n +not ok 1 - on import/)
    t.match(stdout, /FAIL test\/exits\.test\.ts.*\n +(not ok .*unfinished|The file ended with 3)/)
    t.match(stdout, /FAIL test\/empty\.test\.ts.*\n +The file ran no tests/)
    t.match(stdout, /FAIL test\/idle\.test\.ts.*\n.*asserts nothing: looks away/)
    t.notMatch(stdout, /ok 1 - a quiet assertion/)
    t.match(stdout, /\n2 passed, 5 failed\n$/)
  },
)

t.test(
  'the files of a folder share a process, unless one runs alone, and each has its own teardowns',
  async (t) => {
    const seeing = (seen: string) => tap(`t.test('sees', async (t) => t.equal(process.env.SEEN, ${seen}))`)
    const other = temporaryFolder(t)
    writeFiles(other, {
      'package.json': '{ "type": "module" }',
      'test/openapi/a.test.ts': tap(`${passing}\nt.teardown(() => (process.env.SEEN = 'a'))`),
      'test/openapi/loading.test.ts': seeing('undefined'),
      'test/openapi/z.test.ts': seeing("'a'"),
      'test/routing/a.test.ts': seeing('undefined'),
    })
    t.match(await run(other, process.execPath, [join(repository, 'scripts/test.js')]), {
      code: 0,
      stdout: /\n4 passed, 0 failed\n$/,
    })
  },
)

t.test('an error that comes after the last test has ended fails the run', async (t) => {
  writeFiles(folder, {
    'late/a.test.ts': tap(`${passing}\nsetTimeout(() => { throw new Error('too late') }, 500)`),
  })
  t.match(await runner('late'), { code: 1, stdout: /FAIL late\/a\.test\.ts[^]*too late/ })
})

t.test('a marked file runs only in the long run or when it is named, and is counted otherwise', async (t) => {
  const other = temporaryFolder(t)
  writeFiles(other, {
    'package.json': '{ "type": "module" }',
    'test/quick.test.ts': tap(passing),
    'test/slow.test.ts': `// Only in the long run, since it is slow.\n${tap(passing)}`,
  })
  const printed = async (LONG_RUNS: string, ...args: string[]) =>
    (await run(other, process.execPath, [join(repository, 'scripts/test.js'), ...args], { LONG_RUNS })).stdout
  t.match(await printed(''), /\nSlow files left out: 1\..*\n\n1 passed, 0 failed\n$/)
  t.match(await printed('', '--long'), /s\)\n\n2 passed/)
  t.match(await printed('1'), /s\)\n\n2 passed/)
  t.match(await printed('', 'test/slow.test.ts'), /slow\.test\.ts.*\n\n1 passed/)
})
