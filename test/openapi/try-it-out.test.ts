// Only in the long run, since it drives a browser.
import { FromForm, FromHeader, FromQuery, Get, Post } from 'fastify-endpoints'
import { chromium, type Locator } from 'playwright-core'
import t from 'tap'
import * as z from 'zod'
import { findProgram, skipWithout } from '../example/support/programs.js'
import { listen } from '../support/app.js'

const executablePath = findProgram(['chromium', 'chromium-browser'])
const skip = skipWithout('Chromium', executablePath)

const tags = z.array(z.string()).meta({ example: ['red', 'blue'] })
const Form = z.object({
  tags,
  size: z.object({ width: z.int() }).meta({ example: { width: 3 } }),
  layout: z.object({ rows: z.array(z.int()) }).meta({ example: { rows: [1, 2] } }),
  lines: z.array(z.object({ qty: z.int() })).meta({ example: [{ qty: 1 }, { qty: 2 }] }),
})
const Query = z.object({
  filter: z.object({ tags: z.array(z.string()), price: z.object({ max: z.int() }) }),
  ids: z.array(z.int()).meta({ explode: false }),
})

class Echo {
  @Post('/form', { summary: 'Send a form' })
  form(@FromForm(Form) form: z.infer<typeof Form>) {
    return form
  }
  @Get('/query', { summary: 'Send a query' })
  query(
    @FromQuery(Query) query: z.infer<typeof Query>,
    @FromHeader('authorization', z.string()) token: string,
  ) {
    return { ...query, token }
  }
}

await t.test('what a user enters in Swagger UI reaches the handler', { skip }, async (t) => {
  const { url } = await listen(t, { endpoints: [Echo], openapi: {} })
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  t.teardown(() => browser.close())
  const page = await browser.newPage()

  const execute = async (summary: string, fill: (operation: Locator) => Promise<unknown>) => {
    const operation = page.locator('.opblock', { has: page.getByText(summary, { exact: true }) })
    await operation.getByText(summary).click()
    await operation.getByRole('button', { name: 'Try it out' }).click()
    await fill(operation)
    await operation.getByRole('button', { name: 'Execute' }).click()
    return JSON.parse(await operation.locator('.live-responses-table .highlight-code pre').innerText())
  }

  for (const type of ['application/x-www-form-urlencoded', 'multipart/form-data']) {
    await page.goto(`${url}/docs`)
    const form = await execute('Send a form', async (operation) => {
      await operation.locator('.body-param-content-type select').selectOption(type)
      await operation.locator('[data-property-name=lines] textarea').last().fill('{"qty":7}')
      // The page takes a textarea's value after a pause.
      await operation.locator('[data-property-name=lines] textarea').last().blur()
    })
    t.strictSame(
      form,
      {
        tags: ['red', 'blue'],
        size: { width: 3 },
        layout: { rows: [1, 2] },
        lines: [{ qty: 1 }, { qty: 7 }],
      },
      type,
    )
  }

  await page.getByRole('button', { name: 'Authorize', exact: true }).click()
  const dialog = page.locator('.modal-ux')
  await dialog.getByRole('textbox').fill('Token abc')
  await dialog.locator('button.authorize').click()
  await dialog.locator('button.btn-done').click()
  const filter = { tags: ['a', 'b'], price: { max: 9 } }
  const query = await execute('Send a query', async (operation) => {
    await operation.locator('[data-param-name=filter] textarea').fill(JSON.stringify(filter))
    for (const id of ['4', '5']) {
      await operation.getByRole('button', { name: 'Add integer item' }).click()
      await operation.locator('[data-param-name=ids] input').last().fill(id)
      await operation.locator('[data-param-name=ids] input').last().blur()
    }
  })
  t.strictSame(query, { filter, ids: [4, 5], token: 'Token abc' })
})
