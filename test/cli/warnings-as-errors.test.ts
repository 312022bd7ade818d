import { existsSync } from 'node:fs'
import t from 'tap'
import { command, Project } from '../compiler/project.js'

const project = new Project(t, {
  'features/notes.ts': `
    import { Get } from 'fastify-endpoints'
    const row = { text: 'a', secret: 'b' }
    @Get('/notes/{noteId}') export class GetNote { handle(noteID?: string): { text: string } { return row } }`,
  'options.ts': "export default { warningsAsErrors: { upTo: '0.3' } }",
})
const STRICT = '--warnings-as-errors'

t.test('a misspelt route value stops generate, and a leak does not', async (t) => {
  t.match(await project.generate(STRICT, '--up-to', '0.3'), {
    code: 1,
    stderr: /error ME028: GetNote.handle: nothing binds \{noteId\}.*\n.*warning ME039.*\n1 mistake; /,
  })
  t.notOk(existsSync(project.path('features/endpoints.generated.ts')))
  t.match(await project.generate(STRICT, '--except', 'ME043, ME028', '--except', 'ME003'), {
    code: 0,
    stderr: /warning ME028.*\n.*warning ME039/,
  })
})

t.test('both stop a command that loads the options', async (t) => {
  t.match(await project.node(command, 'openapi', 'options.ts'), {
    code: 1,
    stderr: /2 mistakes.\n.*error ME039.*\n.*error ME028/,
  })
})

t.test('wrong flags are named', async (t) => {
  for (const [args, stderr] of [
    [['--except', 'ME028'], /^--up-to and --except go with --warnings-as-errors/],
    [['--up-to', '0.3'], /^--up-to and --except go with --warnings-as-errors/],
    [[STRICT, '--up-to', 'now'], /^--up-to takes a version such as 0.3, not 'now'/],
    [[STRICT, '--except', 'ME028,28'], /^--except takes codes such as ME043, not '28'/],
  ] as const)
    t.match(await project.generate(...args), { code: 2, stderr })
})
