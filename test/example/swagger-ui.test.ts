// Only in the long run, since it drives a browser.
import { chromium, type Locator, type Page } from 'playwright-core'
import t from 'tap'
import { password } from './support/client.js'
import { findProgram, skipWithout } from './support/programs.js'
import { sharedServer } from './support/shared-server.js'

const executablePath = findProgram(['chromium', 'chromium-browser'])
const skip = skipWithout('Chromium', executablePath)

/** Opens an operation, fills in its form, runs it, and reads the answer off the page. */
async function execute(page: Page, summary: string, fill?: (operation: Locator) => Promise<unknown>) {
  const operation = page.locator('.opblock', { has: page.getByText(summary, { exact: true }) })
  await operation.getByText(summary).click()
  await operation.getByRole('button', { name: 'Try it out' }).click()
  await fill?.(operation)
  await operation.getByRole('button', { name: 'Execute' }).click()
  const answer = operation.locator('.live-responses-table tbody')
  return {
    status: Number(await answer.locator('.response-col_status').innerText()),
    body: JSON.parse(await answer.locator('.highlight-code pre').innerText()),
  }
}

await t.test(
  'in Swagger UI a user signs up, logs in, creates a to-do and uploads a file',
  { skip },
  async (t) => {
    const { url } = await sharedServer()
    const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
    t.teardown(() => browser.close())
    const page = await browser.newPage()
    const errors: string[] = []
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
    page.on('pageerror', (error) => errors.push(error.message))
    await page.goto(url)

    const credentials = JSON.stringify({ email: 'reader@example.com', password })
    const fillCredentials = (operation: Locator) => operation.locator('textarea').fill(credentials)
    t.has(await execute(page, 'Create an account', fillCredentials), { status: 201 })
    const { token } = (await execute(page, 'Get a bearer token', fillCredentials)).body

    await page.getByRole('button', { name: 'Authorize', exact: true }).click()
    const dialog = page.locator('.modal-ux')
    await dialog.getByRole('textbox').fill(token)
    await dialog.locator('button.authorize').click()
    await dialog.locator('button.btn-done').click()

    const todo = await execute(page, 'Create a to-do')
    t.has(todo, { status: 201, body: { title: 'Water the plants' } }, 'the suggested body works as it is')

    const upload = await execute(page, 'Attach a file to a to-do', async (operation) => {
      await operation.getByPlaceholder('todoId').fill(String(todo.body.id))
      const file = { name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('Twice a week') }
      await operation.locator('input[type=file]').setInputFiles(file)
    })
    t.has(upload, { status: 201, body: { name: 'note.txt', size: 12 } })
    t.same(errors, [])
  },
)
