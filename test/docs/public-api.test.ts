import { readFileSync } from 'node:fs'
import t from 'tap'
import { pages, textOf } from './pages.js'
import { entryPoints, publicApi, snapshotPath } from './public-api.js'

t.test('the exported names and signatures are the pinned ones', async (t) => {
  const advice = 'if the change is meant, and breaks no user, run `npm run api:update`'
  t.equal(publicApi(), readFileSync(snapshotPath, 'utf8'), advice)
})

t.test('every exported value is named in the manual', async (t) => {
  const manual = pages
    .filter((page) => page.startsWith('docs/'))
    .map(textOf)
    .join('\n')
  // In code, so that `Options` or `Get` at the start of a sentence does not count.
  const named = new Set(
    manual
      .match(/(`+)[^]*?\1/g)!
      .join(' ')
      .match(/\w+/g),
  )
  for (const { specifier } of entryPoints) {
    const values = Object.keys(await import(specifier))
    t.strictSame(
      values.filter((name) => !named.has(name)),
      [],
      specifier,
    )
  }
})
