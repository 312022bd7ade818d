import t from 'tap'
import { PACKAGES, Project } from './project.js'

const project = new Project(
  t,
  {
    'model.ts': `/** @format */
/** @minLength 1 */
export type Count = number
export interface Draft {
  /** @min 1 */ a: number
  /** @minlength 1 */ b: string
  /** @maxmium 1 */ c: number
  /** @email */ d: string
  /** @minimum ten */ e: number
  /** @maxLength -1 */ f: string
  /** @pattern ^(a$ */ g: string
  /** @minDate soon */ h: Date
  /** @minimum 1 */ i: string
  /** @minLength 1 */ j: string[]
  /** @format email */ k: number
  /** @minimum 5 @maximum 1 */ l: number
  m: Count /** @maximum 1 */
  n: number
  /** @see other @since 1.0 @url https://example.com @example run(a) */ o: number
  // /** @minimum ten */
  p: Bounded<string> | Bounded<number>; q: Patterns
}
interface Bounded<T> { /** @minimum 1 */ value: T }
export interface Patterns {
  /** @pattern \\A\\d+\\z */ a: string
  /** @pattern ^[[:alpha:]]+$ */ b: string
  /** @pattern ^\\p{IsLatin}$ */ c: string
  /** @pattern ^[:a:]\\\\A\\p{L}\\'$ */ d: string
}`,
    'node_modules/superstruct/package.json':
      '{ "name": "superstruct", "type": "module", "types": "index.d.ts" }',
    'node_modules/superstruct/index.d.ts': `export type Infer<S extends { TYPE: unknown }> = S['TYPE']`,
    'struct.ts': `import type { Infer } from 'superstruct'
declare const User: { TYPE: { name: string } }
export type User = Infer<typeof User>`,
    'features/b.ts': `import { Post } from 'fastify-endpoints'
import type { User } from '../struct.js'
@Post('/whole') export class Whole { handle(body: User[]) {} }
@Post('/part') export class Part { handle(body: Partial<User>) {} }`,
    'features/c.ts': `import { FromBody, Post } from 'fastify-endpoints'
import { z } from 'zod'
import { Dto } from '../dto.js'
const Schema = z.object({ email: z.string(), backup: z.string(), plain: z.string() })
class Child extends Dto {}
class Bare { email!: string }
export class C {
  @Post('/child') child(@FromBody(Schema) body: Child) {}
  @Post('/bare') bare(@FromBody(Schema) body: Bare) {}
  @Post('/inferred') inferred(@FromBody(Schema) body: z.infer<typeof Schema>) {}
}`,
    'dto.ts': `import { IsEmail, MinLength } from 'class-validator'
const IsName = () => MinLength(1)
export class Dto {
  @IsEmail() @MinLength(3) email!: string
  @IsName() name?: string
  /** @format email */
  @IsEmail() backup!: string
  plain!: string
}`,
    'features/a.ts': `import { FromQuery, Get, Post } from 'fastify-endpoints'
import { z } from 'zod'
import type { Dto } from '../dto.js'
import type { Draft } from '../model.js'
export class A {
  @Post('/draft') draft(body: Draft) { return body }
  /** @maximum 5 */
  @Get('/size') size(size: number, /** @maximum 5 */ @FromQuery('n', z.int()) n: number) { return [size, n] }
  @Post('/pick') pick(body: Pick<Dto, 'email' | 'name'>) { return body }
  @Post('/member') member(body: { to: Dto['email'][] }) { return body }
  @Post('/plain') plain(body: Omit<Dto, 'email' | 'name'>): Pick<Dto, 'email'> { return { email: body.plain } }
}`,
  },
  [...PACKAGES, 'class-validator'],
)

t.test('a rule that cannot work is a warning at its place, with its fix', async (t) => {
  const { code, stderr } = await project.generate()
  t.equal(code, 0)
  const foreign =
    'Write them as JSDoc rules, such as @format email, on the same members; or use a zod schema.'
  t.strictSame(
    stderr.match(/^\S+ warning .*/gm)?.map((line) => line.replace(/:\d+ warning/, '')),
    [
      'features/a.ts:8 ME042: A.size: @maximum names none of its parameters, so it is ignored. Put the tag before the parameter, or name it first, as in @maximum size 5.',
      "features/a.ts:8 ME042: A.size.n: @maximum applies only to data that is read by its type, so it is ignored. Put the rule in its decorator's schema, or remove the tag.",
      `features/a.ts:9 ME043: A.pick, parameter 1 (body): the rules of class-validator are not applied: @IsEmail @MinLength on Dto.email, @IsName on Dto.name. ${foreign}`,
      `features/a.ts:10 ME043: A.member, parameter 1 (body): the rules of class-validator are not applied: @IsEmail @MinLength on Dto.email. ${foreign}`,
      `features/b.ts:3 ME043: Whole.handle, parameter 1 (body): the rules of superstruct are not applied: Infer<typeof User> on User. ${foreign}`,
      `features/b.ts:4 ME043: Part.handle, parameter 1 (body): the rules of superstruct are not applied: Infer<typeof User> on User. ${foreign}`,
      'features/c.ts:8 ME060: C.child, parameter 1 (body): only its schema is checked, and the rules of class-validator on Child are not applied. Remove the schema to take the class itself, or type the parameter as z.infer of the schema.',
      'model.ts:3 ME042: Count: @minLength applies only to strings, so it is ignored. Write @minimum.',
      'model.ts:5 ME042: Draft.a: @min is not a rule, so it is ignored. Write @minimum, @minLength or @minItems.',
      'model.ts:6 ME042: Draft.b: @minlength is not a rule, so it is ignored. Write @minLength.',
      'model.ts:7 ME042: Draft.c: @maxmium is not a rule, so it is ignored. Write @maximum.',
      'model.ts:8 ME042: Draft.d: @email is not a rule, so it is ignored. Write @format.',
      'model.ts:9 ME042: Draft.e: @minimum ten needs a number, so it is ignored. Write it as in @minimum 1.',
      'model.ts:10 ME042: Draft.f: @maxLength -1 needs a whole number from 0 up, so it is ignored. Write it as in @maxLength 1.',
      'model.ts:11 ME042: Draft.g: @pattern ^(a$ needs a valid regular expression, so it is ignored. Write it as in @pattern ^[a-z]+$.',
      'model.ts:12 ME042: Draft.h: @minDate soon needs an ISO date, so it is ignored. Write it as in @minDate 2020-01-31.',
      'model.ts:13 ME042: Draft.i: @minimum applies only to numbers, so it is ignored. Write @minLength.',
      "model.ts:14 ME042: Draft.j: @minLength applies only to strings, so it is ignored. Write @minItems, or put it on an alias of the items' type.",
      'model.ts:15 ME042: Draft.k: @format applies only to strings, so it is ignored. Change the type, or remove the tag.',
      'model.ts:16 ME042: Draft.l: no value is within @minimum 5 and @maximum 1. Correct one of the two.',
      'model.ts:18 ME042: Draft.n: @maximum stands at the end of the line before it, so it is ignored. Put the comment before what it describes.',
      ...[
        ['25', 'a', '\\A'],
        ['26', 'b', '[:alpha:]'],
        ['27', 'c', '\\p{IsLatin}'],
      ].map(
        ([line, member, syntax]) =>
          `model.ts:${line} ME051: Patterns.${member}: @pattern has ${syntax}, which JavaScript takes for plain text. Write it as JavaScript does, such as ^ for \\A, $ for \\z and \\p{L} for a letter. For plain text, remove the backslash.`,
      ),
    ],
  )
})

t.test('and does not stop a start from source', async (t) => {
  const codes: string[] = []
  t.capture(process, 'emitWarning', (_: unknown, { code }: { code: string }) => codes.push(code))
  t.strictSame(await project.mistakes(t), [])
  t.strictSame(codes.sort(), [
    ...Array(16).fill('ME042'),
    ...Array(4).fill('ME043'),
    ...Array(3).fill('ME051'),
    'ME060',
  ])
})
