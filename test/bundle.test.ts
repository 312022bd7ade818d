import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { repository } from './support/folders.js'

t.test('the main entry point is a few files', async (t) => {
  const chunks = readFileSync(join(repository, 'dist/lib/index.js'), 'utf8').match(/chunks\//g)!
  t.ok(chunks.length <= 6, `${chunks.length} chunks`)
})

t.test('the code that every app loads has no import of node:http, which is slow', async (t) => {
  const files = new Set([
    join(repository, 'dist/lib/index.js'),
    join(repository, 'dist/lib/generated/index.js'),
  ])
  const imported = new Set()
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from|^import) "(.+)";$/gm))
      if (path!.startsWith('.')) files.add(join(file, '..', path!))
      else imported.add(path)
  }
  t.strictSame([imported.has('node:stream'), imported.has('node:http')], [true, false])
})

t.test('no large chunk has an import(), for which tsx would rewrite it at every start', async (t) => {
  const folder = join(repository, 'dist/chunks')
  const chunks = readdirSync(folder).map((name) => ({ name, code: readFileSync(join(folder, name), 'utf8') }))
  const largest = Math.max(...chunks.map(({ code }) => code.length))
  const importing = chunks.filter(({ code }) => /(await|return|=>) import\(/.test(code))
  t.ok(importing.length > 0, 'some chunks have one')
  t.strictSame(
    importing.filter(({ code }) => code.length > largest / 8).map(({ name }) => name),
    [],
  )
})
