import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { generated } from '../contenders.js'
import { generate, tsc } from '../harness/commands.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { buildLargeApp } from './large-app.js'

/** Prints how long `generate` takes on 1,000 endpoints, beside `tsc --noEmit`. */
export function measureGenerate(rounds: number): void {
  const { folder } = buildLargeApp(generated, 1000)
  const samples = new Samples()
  for (let round = 1; round <= rounds; round++) {
    progress(`generate, round ${round} of ${rounds}`)
    // Both read the same files: with the generated one there, tsc would have more to check.
    rmSync(join(folder, 'src/features/endpoints.generated.ts'))
    samples.add('tsc', tsc(folder, '--noEmit'))
    samples.add('generate', generate(folder, 'src/features'))
  }
  const [own, base] = [samples.median('generate'), samples.median('tsc')]
  printTable(
    'The generator, on 1,000 endpoints',
    ['`generate`', '`tsc --noEmit`', 'ratio'],
    [[`${own.toFixed(0)} ms`, `${base.toFixed(0)} ms`, (own / base).toFixed(2)]],
  )
}
