import t from 'tap'
import { Project } from './project.js'

const USER = 'z.ZodType<{ id: number }>'

/** Each schema's declaration, after its name. */
const hiding = {
  Cast: `= z.object({ user: z.any() as ${USER} })`,
  Twice: `= z.array(z.unknown() as unknown as ${USER})`,
  Guarded: '= z.object({ user: z.unknown().refine((value): value is { id: number } => !!value) })',
  Annotated: `: ${USER} = z.any()`,
  Loose: `: ${USER} = z.looseObject({ id: z.number() })`,
  Deep: ': z.ZodType<{ users: { id: number }[] | null }> = z.object({ users: z.array(z.any()).nullable() })',
  Values: ': z.ZodType<Record<string, { id: number }>> = z.record(z.string(), z.any())',
  Imported: '= z.object({ Shared })',
  Qualified: '= z.array(shared.Shared)',
}
const honest = {
  Plain: `: ${USER} = z.object({ id: z.number() })`,
  Open: ': z.ZodType<{ data?: unknown }> = z.object({ data: z.any() })',
  Untyped: ': z.ZodType = z.object({ data: z.any() })',
  Bag: ': z.ZodType<Record<string, unknown>> = z.any()',
  Refined: '= z.object({ data: z.unknown().refine((value) => value !== 0) })',
  Texts: '= z.unknown().refine((value): value is string[] | Date => !!value)',
  Recursive: ': z.ZodType<Tree> = z.object({ children: z.lazy(() => z.array(Recursive)) })',
  Tagged: `: z.ZodType<{ kind: 'a'; data: unknown } | { kind: 'b'; data: { id: number } }> = z.union([
    z.object({ kind: z.literal('a'), data: z.any() }),
    z.object({ kind: z.literal('b'), data: Plain }),
  ])`,
}

t.test('a schema that sends more than its type shows is a warning', async (t) => {
  const schemas = Object.entries({ ...hiding, ...honest })
  const project = new Project(t, {
    'shared.ts': `import { z } from 'zod'\nexport const Shared = z.any() as ${USER}`,
    'features/schemas.ts': `
      import { Get } from 'fastify-endpoints'
      import { z } from 'zod'
      import * as shared from '../shared.js'
      import { Shared } from '../shared.js'
      interface Tree { children: Tree[] }
      ${schemas.map(([name, declaration]) => `export const ${name} ${declaration}`).join('\n')}
      const load = () => Cast.parse({})
      export class Answers {
        ${schemas.map(([name]) => `@Get('/${name}') ${name}(): z.infer<typeof ${name}> { throw 0 }`).join('\n')}
        @Get('/indirect') Indirect(): ReturnType<typeof load> { throw 0 }
      }`,
  })
  const options = { dir: project.path('features'), enforceReturnTypes: true, warningsAsErrors: true }
  const mistakes = await project.mistakes(t, options)
  t.strictSame(
    mistakes.filter(({ code }) => code === 'ME057').map(({ message }) => /Answers\.(\w+)/.exec(message)![1]),
    [...Object.keys(hiding), 'Indirect'],
  )
  t.match(
    mistakes.map(({ message }) => message).join(),
    /Answers.Imported: .* the schema Shared keeps a value whole/,
  )
})
