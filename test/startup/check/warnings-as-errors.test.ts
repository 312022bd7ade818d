import { Get, RouteOptions, Tags, type EndpointsOptions } from 'fastify-endpoints'
import t from 'tap'
import { diagnostic } from '../../../lib/diagnostics/diagnostic.js'
import { withWarningsAsErrors } from '../../../lib/diagnostics/warnings-as-errors.js'
import { buildApp, mistakesOf, type LogLine } from '../../support/app.js'

// ME017 is from 0.1, and ME045 from 0.2.
@Tags('Forgotten')
class NoVerb {}

@Get('/a')
@RouteOptions({ attachValidation: true } as never)
class Unusable {
  handle() {}
}

const endpoints = [NoVerb, Unusable]

t.test('warnings stop start-up as far as the option says', async (t) => {
  const cases: [EndpointsOptions['warningsAsErrors'], string[]][] = [
    [true, ['ME017', 'ME045']],
    [{}, ['ME017', 'ME045']],
    [{ upTo: '0.3' }, ['ME017', 'ME045']],
    [{ upTo: '0.10' }, ['ME017', 'ME045']],
    [{ upTo: '0.2.0' }, ['ME017', 'ME045']],
    [{ upTo: '0.1' }, ['ME017']],
    [{ upTo: '0.3', except: ['ME017'] }, ['ME045']],
  ]
  for (const [warningsAsErrors, codes] of cases) {
    const errors = await mistakesOf(t, { endpoints, warningsAsErrors })
    t.strictSame(
      errors.map(({ code }) => code),
      codes,
      JSON.stringify(warningsAsErrors),
    )
  }
})

t.test('a warning that is spared is still logged', async (t) => {
  for (const warningsAsErrors of [false, { upTo: '0.1', except: ['ME017'] }]) {
    const logs: LogLine[] = []
    await buildApp(t, { endpoints, warningsAsErrors }, { logs })
    t.match(
      logs.filter(({ level }) => level === 40),
      [{ msg: /warning ME017/ }, { msg: /warning ME045/ }],
    )
  }
})

t.test('an old Node or Fastify never stops an app', async (t) => {
  const old = diagnostic('unsupportedVersion', 'Node is old.', 'Upgrade it.')
  t.match(withWarningsAsErrors([old], true), [{ code: 'ME047', severity: 'warning' }])
})

t.test('a wrong value of the option is named', async (t) => {
  const warningsAsErrors = { upTo: 'latest', except: ['ME43'], but: [] }
  t.match(await mistakesOf(t, { endpoints, warningsAsErrors }), [
    { code: 'ME021', message: /"warningsAsErrors.upTo" is wrong: expected a version such as '0.3'/ },
    { code: 'ME021', message: /"warningsAsErrors.except.0" is wrong: expected a code such as 'ME043'/ },
    { code: 'ME021', message: /"warningsAsErrors" is wrong: .*"but"/ },
  ])
})
