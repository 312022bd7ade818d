import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync, WriteStream } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { FromBody, FromForm, Post, Results, Timeout, Uploads } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { listen, type LogLine } from '../../support/app.js'
import { exactly } from '../../support/exactly.js'
import { gate, httpRequest, rawClient, until } from '../../support/sockets.js'
import { digest, multipart, MULTIPART, post } from './echo.js'

const MIB = 2 ** 20
const PNG = 'image/png'
const large = randomBytes(3 * MIB)
const Album = z.object({ photos: z.array(z.file()), width: z.int().optional() })
const photo = (bytes: Buffer): [string, Buffer] => [
  `name="photos"; filename="é.png"\r\nContent-Type: ${PNG}`,
  bytes,
]
const digestOf = async (file: File) => digest(new Uint8Array(await file.arrayBuffer()))

async function serve(t: Test) {
  const tempDir = join(t.testdir(), 'made/at/start')
  const files = () => readdirSync(tempDir).map((name) => statSync(join(tempDir, name)))
  const [entered, proceed, read] = [gate(), gate(), gate<string>()]

  @Uploads({ fileSize: 4 * MIB })
  class Files {
    @Post('/album')
    async album(@FromForm(Album) { photos }: z.infer<typeof Album>) {
      const shown = photos.map(async (file) => [file.name, file.type, file.size, await digestOf(file)])
      return {
        photos: await Promise.all(shown),
        onDisk: files().map(({ size, mode }) => [size, mode & 0o777]),
      }
    }

    @Post('/memory')
    @Uploads({ tempDir: false, files: 1, fileSize: undefined })
    memory(@FromForm(Album) album: z.infer<typeof Album>) {
      return this.album(album)
    }

    @Post('/system')
    @Uploads({ tempDir: true, fileSize: 2 ** 40 })
    system(@FromBody(z.file()) _file: File) {
      return readdirSync(tmpdir()).filter((name) => name.startsWith('upload-')).length
    }

    @Post('/echo')
    echo(@FromBody(z.file()) file: File) {
      return Results.file(file)
    }

    @Post('/throw')
    fail(@FromBody(z.file()) _file: File) {
      throw new Error('Failed on purpose.')
    }

    @Post('/late')
    @Timeout(1)
    late(@FromBody(z.file()) _file: File) {
      return proceed.opened
    }

    @Post('/slow')
    async slow(@FromBody(z.file()) file: File) {
      entered.open()
      await proceed.opened
      read.open(await digestOf(file).catch(String))
    }
  }
  const logs: LogLine[] = []
  t.teardown(() => proceed.open())
  const served = await listen(t, { endpoints: [Files], uploads: { tempDir, fileSize: 1 } }, { logs })
  const isEmptied = () => until(() => readdirSync(tempDir).length === 0)
  const errors = () => logs.filter(({ level }) => level === 50).map(({ err }) => err?.message)
  return { ...served, tempDir, files, isEmptied, errors, entered, proceed, read }
}

t.test('only a file past 1 MiB goes to disk, where no other user can read it', async (t) => {
  const { app, tempDir, isEmptied } = await serve(t)
  const contents = [large.subarray(0, MIB), large, large.subarray(1, MIB + 2)]
  const { json } = await post(app, '/album', MULTIPART, multipart(...contents.map(photo)))
  t.strictSame(
    json.photos,
    contents.map((bytes) => ['é.png', PNG, bytes.length, digest(bytes)]),
  )
  t.strictSame(new Set(json.onDisk.map(String)), new Set([`${3 * MIB},${0o600}`, `${MIB + 1},${0o600}`]))
  t.equal(statSync(tempDir).mode & 0o777, 0o700)
  await isEmptied()
})

t.test('@Uploads changes only the fields that it sets', async (t) => {
  const { app, port } = await serve(t)
  t.strictSame((await post(app, '/memory', MULTIPART, multipart(photo(large)))).json.onDisk, [])
  t.match(await post(app, '/memory', MULTIPART, multipart(photo(large), photo(large))), { status: 413 })

  t.ok((await post(app, '/system', PNG, large)).json >= 1)
  const client = await rawClient(port, httpRequest('POST /system', '', { 'content-length': 2 ** 32 }))
  await client.closed
  t.match(client.received, /^HTTP\/1.1 413.*4294967295 bytes/s, 'no file is larger than a Blob can be')
})

t.test('a file lasts while an answer streams from it', async (t) => {
  const { url, isEmptied } = await serve(t)
  const response = await fetch(`${url}/echo`, { method: 'POST', body: large })
  t.equal(digest(new Uint8Array(await response.arrayBuffer())), digest(large))
  await isEmptied()
})

t.test('a file lasts for a handler whose client has left', async (t) => {
  const { app, port, isEmptied, entered, proceed, read } = await serve(t)
  const connection = once(app.server, 'connection')
  const client = await rawClient(port, httpRequest('POST /slow', '', { 'content-length': large.length }))
  client.socket.write(large)
  await entered.opened
  const [socket] = await connection
  client.socket.destroy()
  await once(socket, 'close')
  // Were the file removed when its client left, that would be over by the end of another upload.
  await post(app, '/album', MULTIPART, multipart(photo(large)))
  proceed.open()
  t.equal(await read.opened, digest(large))
  await isEmptied()
})

t.test('a refusal, a failure and a timeout leave no file', async (t) => {
  const { app, isEmptied } = await serve(t)
  const requests = [
    ['/album', MULTIPART, multipart(photo(large), ['name="width"', 'wide']), 400],
    ['/album', MULTIPART, multipart(photo(large)).subarray(0, -9), 400],
    ['/album', MULTIPART, multipart(photo(large), photo(Buffer.concat([large, large]))), 413],
    ['/throw', PNG, large, 500],
    ['/late', PNG, large, 503],
  ] as const
  for (const [url, type, body, status] of requests) {
    t.equal((await post(app, url, type, body)).status, status)
    await isEmptied()
  }
})

type Write = (chunk: unknown, encoding: unknown, done: (error?: Error) => void) => void

/** Stands in for the disk under every file that is written during a test. */
function replaceDisk(t: Test, write: Write) {
  t.intercept(WriteStream.prototype, '_write', { value: write })
  t.intercept(WriteStream.prototype, '_writev', { value: undefined })
}

t.test('a full disk is a logged 500, and leaves no file', async (t) => {
  const { app, isEmptied, errors } = await serve(t)
  replaceDisk(t, (_chunk, _encoding, done) => done(new Error('ENOSPC: no space left on device')))
  t.equal((await post(app, '/echo', PNG, large)).status, 500)
  t.equal((await post(app, '/album', MULTIPART, multipart(photo(large)))).status, 500)
  t.strictSame(errors(), Array(2).fill('ENOSPC: no space left on device'))
  await isEmptied()
})

t.test('a folder that has gone is made again, and one that cannot be is a logged 500', async (t) => {
  const { app, tempDir, isEmptied, errors } = await serve(t)
  rmSync(tempDir, { recursive: true })
  t.equal((await post(app, '/album', MULTIPART, multipart(photo(large)))).status, 200)
  await isEmptied()
  rmSync(tempDir, { recursive: true })
  writeFileSync(tempDir, '')
  t.equal((await post(app, '/album', MULTIPART, multipart(photo(large)))).status, 500)
  t.match(errors().join(), /^EEXIST/)
})

t.test('a slow disk holds the client back', async (t) => {
  const { app } = await serve(t)
  let [sent, written, furthestAhead] = [0, 0, 0]
  replaceDisk(t, (chunk, _encoding, done) => {
    furthestAhead = Math.max(furthestAhead, sent - written)
    written += (chunk as Buffer).length
    setTimeout(done, 2)
  })
  function* chunksOf(body: Buffer) {
    for (sent = written = 0; sent < body.length; sent += 2 ** 16) yield body.subarray(sent, sent + 2 ** 16)
  }
  for (const [url, type, body] of [
    ['/throw', PNG, large],
    ['/album', MULTIPART, multipart(photo(large))],
  ] as const) {
    await post(app, url, type, Readable.from(chunksOf(body), { objectMode: false }))
    t.equal(written, large.length)
    t.ok(furthestAhead < 1.5 * MIB, `${furthestAhead} bytes were read ahead of the disk`)
  }
})

t.test('a file that fails only as it is closed never reaches the handler', async (t) => {
  const { app, errors, isEmptied } = await serve(t)
  const destroy = Reflect.get(WriteStream.prototype, '_destroy')
  t.intercept(WriteStream.prototype, '_destroy', {
    value(this: WriteStream, error: Error | null, done: (error: Error) => void) {
      destroy.call(this, error, () => done(new Error('The quota is used up.')))
    },
  })
  t.equal((await post(app, '/throw', PNG, large)).status, 500)
  t.strictSame(errors(), ['The quota is used up.'])
  await isEmptied()
})

t.test("a late handler's file that cannot be removed is reported once, when the handler ends", async (t) => {
  const tempDir = t.testdir()
  const proceed = gate()
  class Late {
    @Post('/')
    @Timeout(1)
    handle(@FromBody(z.file()) _file: File) {
      const path = join(tempDir, readdirSync(tempDir)[0]!)
      rmSync(path)
      mkdirSync(path)
      return proceed.opened
    }
  }
  const logs: LogLine[] = []
  const { app } = await listen(t, { endpoints: [Late], uploads: { tempDir, fileSize: 4 * MIB } }, { logs })
  t.equal((await post(app, '/', PNG, large)).status, 503)
  proceed.open()
  await app.close()
  t.match(
    logs.filter(({ level }) => level === 50),
    exactly([{ err: { message: /EISDIR/ } }]),
  )
})
