// A large document says a repeated thing once.
import swagger from '@fastify/swagger'
import { FromBody, Post, Produces } from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { buildApp } from '../support/app.js'
import { documentFor, echo, formsIn, ref } from './support/document.js'

const TEXT = 'Some words. '.repeat(50)
const address = () => z.object({ street_name: z.string().describe(TEXT), city: z.string(), zip: z.string() })
const Owner = z.object({ home: address(), tag: z.object({ short: z.string() }) }).meta({ id: 'Owner' })
const titled = z.object({ note: z.string().describe(TEXT) }).meta({ title: 'Note' })

function endpointsOf(count: number) {
  return Array.from({ length: count }, (_, at) => {
    const answer = z.object({
      [`own${at}`]: z.string(),
      work: z.array(address().describe(`Place ${at}`)),
      tag: z.object({ short: z.string() }),
      note: titled,
      owner: Owner,
    })
    @Post(`/e${at}`)
    @Produces(200, answer as z.ZodType as z.ZodUnknown)
    class Endpoint {
      handle(@FromBody(z.object({ [at === 0 ? 'rare' : 'usual']: z.string() })) body: unknown) {
        return body
      }
    }
    return Endpoint
  })
}

const answerAt = (document: any, path: string) =>
  document.paths[path].post.responses[200].content['application/json'].schema

t.test('a small document has everything in its place', async (t) => {
  const document = await documentFor(t, { endpoints: endpointsOf(20) })
  t.strictSame(Object.keys(document.components), ['schemas'])
  t.strictSame(Object.keys(document.components.schemas), ['Owner', 'Problem', 'ValidationProblem'])
})

t.test('a large one has components for repeated objects and errors', async (t) => {
  const endpoints = endpointsOf(400)
  const app = await buildApp(t, { endpoints, openapi: {} })
  const response = await app.inject('/docs/json')
  const document = response.json()
  const { schemas, responses } = document.components
  t.equal(response.body.split(TEXT).length - 1, 2, 'each long text stands once')
  t.strictSame(answerAt(document, '/e7').properties, {
    own7: { type: 'string' },
    work: { type: 'array', items: { ...ref('StreetNameCityZipObject'), description: 'Place 7' } },
    tag: { type: 'object', properties: { short: { type: 'string' } }, required: ['short'] },
    note: ref('Note'),
    owner: ref('Owner'),
  })
  t.strictSame(schemas.Owner.properties.home, ref('StreetNameCityZipObject'))
  t.strictSame(schemas.StreetNameCityZipObject.required, ['street_name', 'city', 'zip'])

  const inPlace = (app.swagger() as any).paths
  t.strictSame(document.paths['/e7'].post.responses[400], { $ref: '#/components/responses/BadRequest' })
  t.strictSame(responses, {
    BadRequest: inPlace['/e7'].post.responses[400],
    Status4XX: inPlace['/e7'].post.responses['4XX'],
  })
  t.strictSame(document.paths['/e0'].post.responses[400], inPlace['/e0'].post.responses[400], 'used once')
})

t.test('its objects are shared in OpenAPI 3.0 too', async (t) => {
  const before = (app: any) => app.register(swagger, { openapi: { openapi: '3.0.3' } })
  const document = await documentFor(t, { endpoints: endpointsOf(400) }, { before })
  t.strictSame(answerAt(document, '/e7').properties.work.items, {
    description: 'Place 7',
    allOf: [ref('StreetNameCityZipObject')],
  })
})

t.test('an object that doubles at each level does not double the document', async (t) => {
  let schema: z.ZodType = z.object({ leaf: z.string() })
  for (let level = 0; level < 30; level++) schema = z.object({ left: schema, right: schema })
  const document = await documentFor(t, { endpoints: [echo(schema)] })
  const { input, output } = formsIn(document)
  t.strictSame([input, output], [ref('LeftRightObject'), ref('LeftRightObject')])
  t.strictSame(document.components.schemas.LeftRightObject.properties, {
    left: ref('LeftRightObject2'),
    right: ref('LeftRightObject2'),
  })
  t.ok(JSON.stringify(document).length < 20_000)
})
