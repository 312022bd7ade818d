import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import { matchesPath, splitPath } from '../../lib/routing/match.js'
import { parseTemplate, TemplateError } from '../../lib/routing/parse-template.js'
import { RouteIndex } from '../../lib/routing/route-index.js'
import { routerPath } from '../../lib/routing/router-path.js'

const seeded = { seed: 1218, numRuns: 500 }

const constraint = fc.constantFrom(
  '',
  ':int',
  ':alpha:length(1,3)',
  ':regex([a-z/]{2}(x|\\)))',
  ':long:min(-1)',
)
const segment = fc.oneof(
  fc.constantFrom('a', 'v1', 'a.b', 'é', 'a-b').map((text) => ({ text, rule: undefined })),
  constraint.map((rule) => ({ text: undefined, rule })),
)

t.test('a written template is read back whole, however its slashes fall', async (t) => {
  const property = fc.property(
    fc.array(fc.tuple(segment, fc.nat(2)), { maxLength: 6 }),
    fc.nat(6),
    (parts, cut) => {
      const written = parts.map(([{ text, rule }], index) => text ?? `{p${index}${rule}}`)
      const untidy = written.map((text, index) => '/'.repeat(parts[index]![1]) + text)
      const template = parseTemplate(untidy.slice(0, cut).join('/'), `${untidy.slice(cut).join('/')}/`)
      const names = parts.flatMap(([{ text }], index) => (text ? [] : `p${index}`))
      return (
        template.text === `/${written.join('/')}` &&
        template.parameters.map(({ name }) => name).join() === names.join()
      )
    },
  )
  t.doesNotThrow(() => fc.assert(property, seeded))
})

t.test('any text is either refused with a reason, or a path that the router takes', async (t) => {
  const piece = fc.constantFrom(
    '/',
    '/',
    '{',
    '}',
    '{a}',
    '{b:int}',
    ':',
    '*',
    '?',
    '(',
    ')',
    'c',
    'regex',
    '.',
    '-',
    '\\',
  )
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    try {
      const template = parseTemplate(pieces.join(''))
      Fastify().get(routerPath(template.segments) || '/', () => '')
      return parseTemplate(template.text).text === template.text
    } catch (error) {
      return error instanceof TemplateError && error.fix.length > 0
    }
  })
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 1500 }))
})

t.test('our matcher and index agree with the router', async (t) => {
  const shape = fc.array(fc.constantFrom('a', 'b', '{}', '{}.{}', 'a{}'), { maxLength: 3 })
  const path = fc.array(fc.constantFrom('a', 'b', 'ab', 'a.b', '%61', 'a%2Fb', '%C3%A9'), { maxLength: 4 })
  const property = fc.property(
    shape,
    fc.boolean(),
    fc.array(path, { minLength: 20, maxLength: 20 }),
    (parts, rest, paths) => {
      let count = 0
      const { segments } = parseTemplate(
        parts.join('/').replaceAll('{}', () => `{p${count++}}`),
        rest ? '{*rest}' : '',
      )
      const app = Fastify().get(routerPath(segments) || '/', () => '')
      const index = new RouteIndex<{ segments: typeof segments }>()
      index.add({ segments })
      return paths.every((words) => {
        const url = `/${words.join('/')}`
        const split = splitPath(url, {})!
        const isOurs =
          index.overlapping(split.map((word) => [word])).length > 0 && matchesPath(segments, split, {})
        // The router gives a lone value the empty text at `/`, which admission then refuses.
        const found = app.findRoute({ method: 'GET', url })
        const isEmptyValue = url === '/' && segments.length === 1 && !rest
        return isOurs === (found !== null && !isEmptyValue)
      })
    },
  )
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 200 }))
})

t.test('a path with too few or too many segments does not match', async (t) => {
  const matching = (template: string) =>
    ['/a', '/a/b', '/a/b/c'].filter((url) =>
      matchesPath(parseTemplate(template).segments, splitPath(url, {})!, {}),
    )
  t.strictSame(matching('/a/{id}'), ['/a/b'])
  t.strictSame(matching('/a/{*rest}'), ['/a/b', '/a/b/c'])
})
