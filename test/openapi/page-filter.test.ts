import { runInNewContext } from 'node:vm'
import { Get, Produces, Tags } from 'fastify-endpoints'
import { chromium } from 'playwright-core'
import t from 'tap'
import * as z from 'zod'
import { UI_PLUGIN } from '../../lib/openapi/serve/ui-plugin.js'
import { findProgram, skipWithout } from '../example/support/programs.js'
import { listen } from '../support/app.js'

const executablePath = findProgram(['chromium', 'chromium-browser'])
const skip = skipWithout('Chromium', executablePath)

const Owner = z.object({ login: z.string().meta({ example: 'octopus' }) }).meta({ id: 'Owner' })
const endpoints = Array.from({ length: 12 }, (_, index) => {
  const Item = z.object({ [`member${index}`]: z.int(), owner: Owner }).meta({ id: `Item${index}` })
  @Get(`/items-${index}`, { name: `item${index}`, summary: `Finds number ${index}.` })
  @Tags(index < 2 ? 'Few' : 'Many')
  @Produces(200, Item)
  class FindItem {
    handle(): never {
      throw new Error('Not called.')
    }
  }
  return FindItem
})

await t.test('the resolver is given only the part that the page asks for', async (t) => {
  const to = (id: string) => ({ $ref: `#/components/schemas/${id}` })
  const spec = {
    paths: { '/a': { get: to('A') }, '/b': { get: to('B') }, '/copy': { $ref: '#/paths/~1a' } },
    components: { schemas: { A: { items: to('C') }, B: {}, C: {} }, securitySchemes: { key: {} } },
  }
  const resolveSubtree = ({ paths, components }: typeof spec) =>
    [paths, components.schemas, components.securitySchemes].flatMap(Object.keys).join(' ')
  const { fn } = runInNewContext(UI_PLUGIN)({ fn: { resolveSubtree } })
  for (const [path, given] of [
    ['paths /a get', '/a A C key'],
    ['paths /copy', '/a /b /copy A B C key'],
    ['components schemas B', 'B key'],
    ['components schemas', 'A B C key'],
    ['components securitySchemes', 'key'],
    ['webhooks', '/a /b /copy A B C key'],
  ] as const)
    t.equal(fn.resolveSubtree(spec, path.split(' ')), given, path)
})

await t.test('the page has a filter, and shows what it opens whole', { skip }, async (t) => {
  const { url } = await listen(t, { endpoints, openapi: {} })
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  await page.goto(`${url}/docs`)

  for (const [phrase, last, count] of [
    ['few', 1, 2],
    ['ITEMS-1', 11, 3],
    ['number 4', 4, 1],
  ] as const) {
    await page.locator('.operation-filter-input').fill(phrase)
    await page.locator('.opblock').last().getByText(`number ${last}.`).waitFor()
    t.equal(await page.locator('.opblock').count(), count, phrase)
  }
  await page.getByText('Finds number 4.').click()
  const example = await page.locator('.opblock .example').first().innerText()
  t.strictSame(JSON.parse(example), { member4: 0, owner: { login: 'octopus' } })

  const item = page.locator('.models article', { hasText: 'Item0' }).first()
  await item.getByRole('button', { name: 'Expand all' }).first().click()
  await item.getByText('login', { exact: true }).waitFor()
  t.equal(await page.locator('.errors-wrapper').count(), 0)
})
