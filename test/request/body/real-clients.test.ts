// Forms and headers as .NET, Retrofit, curl and Chromium write them.
import { FromBody, FromForm, FromQuery, Get, Post } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { Echo, JSON_TYPE, latin1, multipart, MULTIPART, post, URLENCODED } from './echo.js'

const Address = z.object({ city: z.string(), geo: z.object({ lat: z.number() }).optional() })
const Order = z
  .object({
    title: z.string(),
    count: z.int(),
    due: z.date(),
    address: Address,
    items: z.array(z.object({ sku: z.string(), tags: z.array(z.string()).optional() })),
    'a.b': z.string(),
    c: z.string(),
    'c.d': z.object({ e: z.int() }),
    a: z.object({ b: z.string() }),
    labels: z.record(z.string(), z.string()),
    places: z.record(z.string(), Address),
    open: z.unknown(),
    raw: z.preprocess((text) => JSON.parse(text as string), z.string()),
    scan: z.object({ page: z.file().transform(({ size }) => size) }),
  })
  .partial()
const Images = z.object({
  photo: z.file().mime(['image/*']).max(5).optional(),
  logo: z.file().mime(['image/png', 'image/jpeg']).optional(),
  papers: z.array(z.file().mime(['Application/PDF', 'text/*'], 'Send a paper')).optional(),
})
const withAddress = { address: Address.optional() }

class Forms {
  @Post('/order') order(@FromForm(Order) form: object) {
    return form
  }
  @Get('/order') search(@FromQuery('address', Address.optional()) address?: object) {
    return { address }
  }
  @Post('/loose') loose(@FromForm(z.looseObject(withAddress)) form: object) {
    return form
  }
  @Post('/strict') strict(@FromForm(z.strictObject(withAddress)) form: object) {
    return form
  }
  @Post('/german') german(@FromForm(z.object({ straße: z.string().optional() })) form: object) {
    return form
  }
  @Post('/images') images(@FromForm(Images) form: object) {
    return Object.keys(form)
  }
  @Post('/video') video(@FromBody(z.file(), { contentType: 'video/*' }) { type, size }: File) {
    return { type, size }
  }
}

const app = await buildApp(t, { endpoints: [Forms, Echo], openapi: {}, compiler: false })
const ok = (json: unknown) => ({ status: 200, json })
const form = (url: string, ...parts: Parameters<typeof multipart>) =>
  post(app, url, MULTIPART, multipart(...parts))

t.test('a key with dots is a nested value, unless that very key is declared or kept', async (t) => {
  const rows: [url: string, sent: string, bound: object][] = [
    ['/order', 'address.city=Oslo&address.geo.lat=59.9', { address: { city: 'Oslo', geo: { lat: 59.9 } } }],
    ['/order', 'address[city]=Oslo&address[geo].lat=1', { address: { city: 'Oslo', geo: { lat: 1 } } }],
    [
      '/order',
      'items[0].sku=a&items[0].tags[0]=x&items.1.sku=b',
      { items: [{ sku: 'a', tags: ['x'] }, { sku: 'b' }] },
    ],
    ['/order', 'a.b=1&c.d.e=2', { 'a.b': '1', 'c.d': { e: 2 } }],
    ['/order', 'labels.app.io=1&labels[b.io]=2', { labels: { 'app.io': '1', 'b.io': '2' } }],
    [
      '/order',
      'places.home.city=Oslo&open.a.b=1',
      { places: { home: { city: 'Oslo' } }, open: { a: { b: '1' } } },
    ],
    ['/order', 'title=a&title.x=1&address.other=1&items.first=1&address.=1&items[0]x.sku=1', { title: 'a' }],
    ['/order', 'labels.__proto__=1&places.__proto__.city=1', {}],
    ['/loose', 'address.city=Oslo', { 'address.city': 'Oslo' }],
    ['/strict', 'address.city=Oslo', { address: { city: 'Oslo' } }],
  ]
  for (const [url, sent, bound] of rows) {
    t.strictSame(await post(app, url, URLENCODED, sent), ok(bound), sent)
    const parts = [...new URLSearchParams(sent)].map(([key, value]): [string, string] => [
      `name="${key}"`,
      value,
    ])
    t.strictSame(await form(url, ...parts), ok(bound), `${sent}, as multipart`)
  }
  t.strictSame((await app.inject('/order?address.city=Oslo')).json(), { address: { city: 'Oslo' } })
  t.strictSame(
    await form('/order', ['name="scan.page"\r\nContent-Type: image/png', 'png']),
    ok({ scan: { page: 3 } }),
  )
  const refused = {
    'address.city=a&address.geo.lat=x': 'address.geo.lat',
    [`open${'.a'.repeat(2000)}=1`]: 'open',
  }
  for (const [sent, path] of Object.entries(refused))
    t.hasStrict(await post(app, '/order', URLENCODED, sent), { status: 400, json: { errors: [{ path }] } })
  t.equal((await post(app, '/strict', URLENCODED, 'address.other=1')).status, 400)
})

t.test('a part typed as JSON gives one value the string that it holds', async (t) => {
  const rows: [name: string, sent: string, bound: unknown][] = [
    ['title', '"Harbour \\u20ac \\"x\\""\n', 'Harbour € "x"'],
    ['title', 'Harbour', 'Harbour'],
    ['title', '"Harbour" view', '"Harbour" view'],
    ['title', '{"a":1}', '{"a":1}'],
    ['count', '7', 7],
    ['due', '"2024-03-05T10:00:00Z"', '2024-03-05T10:00:00.000Z'],
    ['raw', '"once"', 'once'],
  ]
  for (const [name, sent, bound] of rows) {
    for (const fileName of ['', '; filename="blob"']) {
      const headers = `name="${name}"${fileName}\r\nContent-Type: ${JSON_TYPE}; charset=UTF-8`
      t.strictSame(await form('/order', [headers, sent]), ok({ [name]: bound }), `${sent}${fileName}`)
    }
  }
  t.strictSame(
    await form('/order', ['name="title"', '"Harbour"']),
    ok({ title: '"Harbour"' }),
    'an untyped part',
  )
})

t.test('a field that nothing reads is not checked', async (t) => {
  const faults: [headers: string, content: Buffer | string][] = [
    ['', latin1('café')],
    ['\r\nContent-Type: text/plain; charset=unknown', 'a'],
    ['\r\nContent-Type: text/plain; "', 'a'],
    ['\r\nContent-Transfer-Encoding: base64', 'YQ=='],
    ['; filename="café.txt"', 'a'],
  ]
  for (const [headers, content] of faults) {
    const send = (url: string, name: string) =>
      form(url, [latin1(`name="${name}"${headers}`), content], ['name="title"', 'a'])
    for (const name of ['note', 'address[note]', 'address.note', 'café'])
      t.strictSame(await send('/order', name), ok({ title: 'a' }), `${name}${headers}`)
    for (const [url, name] of [
      ['/order', 'address.city'],
      ['/order', 'labels[a]'],
      ['/order', 'open[a][b]'],
      ['/loose', 'note'],
    ])
      t.match(String((await send(url!, name!)).status), /^4/, `${name}${headers}`)
  }
  t.strictSame(await post(app, '/order', URLENCODED, 'note=caf%E9&caf%E9=1&title=a'), ok({ title: 'a' }))
  t.equal((await post(app, '/order', URLENCODED, 'title=caf%E9')).status, 400)
  t.equal(
    (await post(app, '/german', URLENCODED, 'stra%DFe=a')).status,
    400,
    'a name that may be a declared one',
  )
})

t.test("a part's names may be escaped as curl does, or not, as browsers do", async (t) => {
  const names = {
    'name="f"; filename="say \\"hi\\"; ok.txt"': ['f', 'say "hi"; ok.txt'],
    'name="a\\"; \\\\b"; filename="\\"a\\";"': ['a"; \\b', '"a";'],
    'name="a\\"; filename="b.txt"': ['a\\', 'b.txt'],
  }
  for (const [headers, [field, name]] of Object.entries(names))
    t.hasStrict(await form('/form', [headers, 'x']), ok({ [field!]: { name } }), headers)
  t.match(await form('/form', ['name="a"b"', 'x']), {
    status: 400,
    json: { detail: /Disposition cannot be read/ },
  })
})

t.test('a parameter of Content-Type may lack its quotes', async (t) => {
  for (const type of ['video/webm;codecs=vp8,opus', 'video/webm; a="b;c=d,e"; codecs = vp8, opus ; x='])
    t.strictSame(await post(app, '/video', type, 'webm'), ok({ type: 'video/webm', size: 4 }), type)
  const body = String(multipart(['name="title"', 'a'])).replaceAll('XBOUNDARY', '--=_Part/0')
  t.strictSame(
    await post(app, '/order', 'multipart/form-data; boundary=--=_Part/0', body),
    ok({ title: 'a' }),
  )
  t.equal((await post(app, '/video', 'text/plain;a=b,video/webm', 'webm')).status, 415)
})

t.test("a form's file may have a range of types, and the document lists them", async (t) => {
  const send = (name: string, type: string, content = 'a') =>
    form('/images', [`name="${name}"; filename="a"\r\nContent-Type: ${type}`, content])
  t.strictSame(await send('photo', 'image/webp'), ok(['photo']))
  t.strictSame(await send('papers', 'application/pdf'), ok(['papers']))
  t.match((await send('photo', 'text/html')).json.errors, [
    { path: 'photo', message: 'Expected a file of type image/*' },
  ])
  t.match((await send('papers', 'image/png')).json.errors, [{ path: 'papers.0', message: 'Send a paper' }])
  t.equal((await send('photo', 'image/png', 'too long')).status, 400)
  t.equal((await send('logo', 'image/gif')).status, 400)

  const { content } = (await app.inject('/docs/json')).json().paths['/images'].post.requestBody
  const { schema, encoding } = content['multipart/form-data']
  t.strictSame(encoding, {
    photo: { contentType: 'image/*' },
    logo: { contentType: 'image/png, image/jpeg' },
    papers: { contentType: 'Application/PDF, text/*' },
  })
  t.equal(schema.properties.logo.contentMediaType, undefined)
})
