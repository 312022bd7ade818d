// Only in the long run, since it drives a browser.
import { request as forward } from 'node:http'
import { chromium } from 'playwright-core'
import t from 'tap'
import { findProgram, skipWithout } from '../../example/support/programs.js'
import { filesOfRecipes, mockServer, project } from './recipe.js'

const executablePath = findProgram(['chromium', 'chromium-browser'])
const skip = skipWithout('Chromium', executablePath)

const orders = {
  'src/features/orders.ts': `import { Delete, Get, Post, Results } from 'fastify-endpoints'
export class Orders {
  @Post('/orders', { summary: 'Place an order' }) place() { return Results.created('/orders/1', { id: 1 }) }
  @Delete('/orders/1') cancel() { return Results.unauthorized() }
  @Get('/help') help() { return Results.redirect('//help.example/') }
}`,
}

/** Places an order from Swagger UI, under a name that is not localhost, and gives the answer that it shows. */
async function tryItOut(docs: string) {
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-proxy-server',
    '--host-resolver-rules=MAP shop.test 127.0.0.1',
  ]
  const browser = await chromium.launch({ executablePath, args })
  try {
    const page = await browser.newPage()
    await page.goto(docs.replace('127.0.0.1', 'shop.test'))
    await page.getByText('Place an order').click()
    await page.getByRole('button', { name: 'Try it out' }).click()
    await page.getByRole('button', { name: 'Execute' }).click()
    return JSON.parse(await page.locator('.live-responses-table .highlight-code pre').innerText())
  } finally {
    await browser.close()
  }
}

await t.test('CORS and helmet', async (t) => {
  const app = await project(t, { ...filesOfRecipes('cors-and-helmet'), ...orders }).start(t)
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const origin = 'https://app.example.com'
  const shared = { 'access-control-allow-origin': origin, 'x-content-type-options': 'nosniff' }

  const preflight = { origin, 'access-control-request-method': 'DELETE' }
  t.match(await app.inject({ method: 'OPTIONS', url: '/orders/1', headers: preflight }), {
    statusCode: 204,
    headers: { ...shared, 'access-control-allow-methods': 'DELETE' },
  })
  t.match(await app.inject({ method: 'DELETE', url: '/orders/1', headers: { origin } }), {
    statusCode: 401,
    headers: shared,
  })
  t.match(await app.inject({ method: 'PUT', url: '/orders/1', headers: { origin } }), {
    statusCode: 405,
    headers: shared,
  })

  const post = (origin: string) =>
    app.inject({ method: 'POST', url: '/orders', headers: { origin, 'sec-fetch-site': 'cross-site' } })
  t.match(await post(origin), {
    statusCode: 201,
    headers: { ...shared, 'access-control-expose-headers': 'location' },
  })
  const foreign = await post('https://other.example')
  t.strictSame([foreign.statusCode, foreign.headers['access-control-allow-origin']], [403, undefined])

  await t.test('Swagger UI works on plain HTTP', { skip }, async (t) => {
    t.strictSame(await tryItOut(`${url}/docs`), { id: 1 })
  })
})

await t.test('a proxy that strips a prefix', async (t) => {
  const app = await project(t, { ...filesOfRecipes('proxy-prefix'), ...orders }).start(t)
  const upstream = await app.listen({ host: '127.0.0.1', port: 0 })
  const proxy = await mockServer(t, (request, response) => {
    const { url = '', method, headers } = request
    if (!url.startsWith('/shop/')) return void response.writeHead(404).end()
    const passed = forward(upstream + url.slice('/shop'.length), { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    )
    request.pipe(passed.on('error', () => response.destroy()))
  })
  const locationOf = async (method: string, path: string) =>
    (await fetch(proxy + path, { method, redirect: 'manual' })).headers.get('location')
  t.equal(await locationOf('POST', '/shop/orders'), '/shop/orders/1')
  t.equal(await locationOf('GET', '/shop/help'), '//help.example/')

  await t.test('Swagger UI calls the app through it', { skip }, async (t) => {
    t.strictSame(await tryItOut(`${proxy}/shop/docs`), { id: 1 })
  })
})
