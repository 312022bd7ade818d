import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { BENCH } from '../contenders.js'
import { generate } from '../harness/commands.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { Server } from '../harness/server.js'

/** Prints what the compiler adds to the example's start from source. */
export async function measureExample(rounds: number): Promise<void> {
  generate(join(BENCH, '../example-app'), 'features')
  const data = mkdtempSync(join(tmpdir(), 'example-data-'))
  const start = async (GENERATED: string): Promise<number> => {
    const env = {
      GENERATED,
      DATA_DIR: data,
      LOG_LEVEL: 'silent',
      NODE_OPTIONS: '--import=@oxc-node/core/register',
    }
    const server = await Server.start(join(BENCH, 'startup/example-app.js'), { env })
    await server.stop()
    return server.startMs
  }
  const samples = new Samples()
  try {
    // The first start makes the database.
    await start('')
    for (let round = 1; round <= rounds; round++) {
      progress(`the example, round ${round} of ${rounds}`)
      samples.add('compiler', await start(''))
      samples.add('generated', await start('yes'))
    }
  } finally {
    rmSync(data, { recursive: true })
  }
  const [own, base] = [samples.median('compiler'), samples.median('generated')]
  printTable(
    "The example's start from source",
    ['with the compiler', 'with its generated file', 'difference'],
    [[own, base, own - base].map((ms) => `${ms.toFixed(0)} ms`)],
  )
}
