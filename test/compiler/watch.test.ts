import { EventEmitter, once } from 'node:events'
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import t from 'tap'
import { watchSources } from '../../lib/compiler/watch.js'
import { temporaryFolder } from '../support/folders.js'

t.test('a watcher that fails is replaced, and the generator runs again', async (t) => {
  const folder = temporaryFolder(t)
  const open = new Set<EventEmitter>()
  const watch = t.capture(fs, 'watch', (path: unknown) => {
    const watcher = Object.assign(new EventEmitter(), { close: (): void => void open.delete(watcher) })
    if (path === folder) open.add(watcher)
    return watcher
  })
  syncBuiltinESMExports()
  t.teardown(() => {
    watch.restore()
    syncBuiltinESMExports()
  })
  const signals = t.capture(process, 'once')
  const generator = new EventEmitter()
  const watching = watchSources({ folder, out: join(folder, 'out.ts'), project: undefined }, async () => {
    generator.emit('run')
    return []
  })
  signals.restore()
  await setImmediate()

  const [failed] = open
  failed!.emit('error', new Error('EPERM'))
  await once(generator, 'run')
  t.strictSame([open.size, open.has(failed!)], [1, false])

  const stop = signals.calls[0]!.args[1] as () => void
  stop()
  await watching
  t.equal(open.size, 0)
})
