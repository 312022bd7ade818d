import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { repository } from './support/folders.js'

t.test('the main entry point is a few files', async (t) => {
  const chunks = readFileSync(join(repository, 'dist/lib/index.js'), 'utf8').match(/chunks\//g)!
  t.ok(chunks.length <= 6, `${chunks.length} chunks`)
})
