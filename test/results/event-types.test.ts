import { join } from 'node:path'
import t from 'tap'
import { repository, run } from '../support/folders.js'

t.test('events whose data differ in type compile', async (t) => {
  const tsc = join(repository, 'node_modules/typescript/lib/tsc.js')
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ')
  const outcome = await run(import.meta.dirname, process.execPath, [
    tsc,
    ...flags,
    'fixtures/mixed-events.ts',
  ])
  t.hasStrict(outcome, { code: 0, stdout: '' })
})
