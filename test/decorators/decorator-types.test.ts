import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'

const fixtures = join(import.meta.dirname, 'fixtures')
// TSC names another compiler's script, to try an older TypeScript.
const tsc = process.env.TSC ?? join(import.meta.dirname, '../../node_modules/typescript/lib/tsc.js')

/** The checker's messages by `file:line`. */
function errorsOf(config: string) {
  const { stdout, stderr } = spawnSync(process.execPath, [tsc, '-p', config, '--pretty', 'false'], {
    cwd: fixtures,
    env: { ...process.env, NODE_OPTIONS: '' },
    encoding: 'utf8',
  })
  const errors = new Map<string, string>()
  for (const message of (stdout + stderr).split(/\n(?=\S)/).filter(Boolean)) {
    const [, file, line] = /^(.+?)\((\d+),\d+\): error/.exec(message) ?? []
    const place = file ? `${file}:${line}` : config
    errors.set(place, (errors.get(place) ?? '') + message)
  }
  return errors
}

/** `// rejected: one ... two` says that the next line is an error whose message holds both parts. */
function rejectionsIn(folder: string) {
  return readdirSync(join(fixtures, folder)).flatMap((file) =>
    readFileSync(join(fixtures, folder, file), 'utf8')
      .split('\n')
      .flatMap((text, index) => {
        const reason = /\/\/ rejected: (.+)/.exec(text)?.[1]
        return reason ? [{ place: `${folder}/${file}:${index + 2}`, parts: reason.split(' ... ') }] : []
      }),
  )
}

for (const [style, folders] of Object.entries({ legacy: ['both', 'legacy'], standard: ['both'] })) {
  t.test(`the type checker rejects each wrong use of ${style} decorators, and says why`, async (t) => {
    const errors = errorsOf(`tsconfig.${style}.json`)
    const rejections = folders.flatMap(rejectionsIn)
    t.not(rejections.length, 0)
    for (const { place, parts } of rejections) {
      for (const part of parts) t.match(errors.get(place) ?? 'no error', part, `${place} says: ${part}`)
      errors.delete(place)
    }
    t.same([...errors.values()], [], 'every other use compiles')
  })
}
