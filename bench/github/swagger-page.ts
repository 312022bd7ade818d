import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import type { Samples } from '../harness/report.js'
import type { Server } from '../harness/server.js'
import type { Operation } from './description.js'

const SETTLING_MS = 200

/** Chromium, if it is on the PATH. */
export const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => [join(folder, 'chromium'), join(folder, 'chromium-browser')])
  .find(existsSync)

/**
 * Loads Swagger UI, then finds each operation by typing its summary into the filter box, and opens it. A sample is
 * the CPU time of the page's process, in milliseconds.
 */
export async function sampleSwaggerPage(
  server: Server,
  operations: readonly Operation[],
  samples: Samples,
): Promise<void> {
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  try {
    const page = await browser.newPage()
    page.setDefaultTimeout(120_000)
    const session = await page.context().newCDPSession(page)
    await session.send('Performance.enable')
    const cpu = async (): Promise<number> => {
      const { metrics } = await session.send('Performance.getMetrics')
      return metrics.find(({ name }) => name === 'ProcessTime')!.value * 1000
    }
    const sample = async (name: string, act: () => Promise<void>): Promise<void> => {
      const before = await cpu()
      await act()
      // The page puts some of its work off for a moment.
      await page.waitForTimeout(SETTLING_MS)
      await page.evaluate('new Promise((resolve) => requestIdleCallback(resolve))')
      samples.add(name, (await cpu()) - before)
    }

    const filter = page.locator('.operation-filter-input')
    await sample('load', async () => {
      await page.goto(`${server.url}/docs`)
      await filter.waitFor()
    })
    for (const { operationId, method, path, summary } of operations) {
      const block = page.locator(`.opblock-${method}:has([data-path="${path}"])`)
      await sample(`find ${operationId}`, async () => {
        await filter.clear()
        await filter.pressSequentially(summary)
        await block.waitFor()
      })
      await sample(`open ${operationId}`, async () => {
        await block.locator('.opblock-summary-control').click()
        await block.locator('.responses-wrapper .example').first().waitFor()
      })
    }
  } finally {
    await browser.close()
  }
}
