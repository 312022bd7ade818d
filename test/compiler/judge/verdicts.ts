// Asks tsc which values have their type, and which of their members that type declares.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Project } from '../project.js'
import type { Case } from './cases.js'
import { isFields, NAMES, ODD_NAMES, Row, Wrapper, type Value } from './values.js'

/** What tsc says of one value. `declared` is the value as JSON, without the members that its type lacks. */
export type Verdict =
  | { kind: 'fits'; declared: unknown; hasStrayKey: boolean }
  | { kind: 'misfits' | 'unclear' }

const compilerOptions = {
  strict: true,
  // With this, `a?: never` means that the member is absent.
  exactOptionalPropertyTypes: true,
  lib: ['es2023'],
  types: [],
  skipLibCheck: true,
  // The verdicts are read from the declarations that tsc writes.
  declaration: true,
  emitDeclarationOnly: true,
  noErrorTruncation: true,
}

/** The verdicts on the values of each case. A case whose type is not valid TypeScript is left out. */
export async function verdictsOn(project: Project, cases: readonly Case[]): Promise<Map<Case, Verdict[]>> {
  project.write({
    'judge/tsconfig.json': JSON.stringify({ compilerOptions }),
    'judge/declared.ts': readFileSync(join(import.meta.dirname, 'fixtures/declared.ts'), 'utf8'),
    'judge/wrong.ts': 'export const wrong: string = 1',
    ...Object.fromEntries(cases.map((each, index) => [`judge/case${index}.ts`, questionsOn(each)])),
  })
  const { stdout } = await project.tsc('--project', 'judge')
  // After an error of syntax tsc checks no types, and so would hide the cases that are not valid.
  if (!stdout.includes('judge/wrong.ts')) throw new Error(`The cases cannot be judged: ${stdout}`)
  const invalid = new Set(
    Array.from(stdout.matchAll(/^judge\/case(\d+)\.ts/gm), ([, index]) => Number(index)),
  )
  const verdicts = new Map<Case, Verdict[]>()
  for (const [index, each] of cases.entries()) {
    if (invalid.has(index)) continue
    const answers = [...project.read(`judge/case${index}.d.ts`).matchAll(/const verdict\d+: (.*);/g)]
    verdicts.set(
      each,
      each.values.map((value, at) => verdictOf(value, answers[at]![1]!)),
    )
  }
  return verdicts
}

function questionsOn({ type, declarations, values }: Case) {
  const names = [...new Set([...NAMES, ...ODD_NAMES, 'next'])]
  const hasShouts = declarations.some((text) => text.includes('Shouted'))
  const keys = hasShouts ? names.flatMap((name) => [name, name.toUpperCase()]) : names
  return [
    `import type { Declared } from './declared.js'`,
    ...declarations,
    `type Judged = ${type}`,
    // The template makes a new union, which tsc cannot write by an alias's name.
    'declare function spelt<Paths extends string>(): `value${Paths}`',
    ...values.map(
      (value, at) => `export const verdict${at} = spelt<Declared<${typeOf(value, keys)}, Judged>>()`,
    ),
  ].join('\n')
}

/**
 * The type that has this one value. Unlike an object literal, it may have more members than the type that it is given
 * to. It also names the `keys` that it lacks, or tsc would refuse it for a type with which it shares no member.
 */
function typeOf(value: Value, keys: readonly string[], more: string[] = []): string {
  if (value instanceof Wrapper)
    return typeOf({}, keys, [
      'hidden: string',
      'wrapped: unknown',
      `toJSON(): ${typeOf(value.wrapped, keys)}`,
    ])
  if (value instanceof Row) return typeOf(value.toJSON(), keys, ['hidden: string', 'toJSON(): never'])
  if (Array.isArray(value)) return `[${value.map((item) => typeOf(item, keys)).join(', ')}]`
  if (!isFields(value)) return JSON.stringify(value)
  const present = Object.entries(value).map(([key, member]) => `"${key}": ${typeOf(member, keys)}`)
  const absent = keys.filter((key) => !Object.hasOwn(value, key)).map((key) => `${key}?: never`)
  return `{ ${[...present, ...absent, ...more].join('; ')} }`
}

function verdictOf(value: Value, answer: string): Verdict {
  if (answer === 'never') return { kind: 'misfits' }
  if (answer.includes('?')) return { kind: 'unclear' }
  const paths = new Set<string>(JSON.parse(`[${answer.replaceAll(' | ', ',')}]`))
  return {
    kind: 'fits',
    declared: declaredPart(JSON.parse(JSON.stringify(value)), paths, 'value'),
    hasStrayKey: answer.includes('!'),
  }
}

function declaredPart(value: unknown, paths: ReadonlySet<string>, path: string): unknown {
  if (paths.has(`${path}/*`)) return value
  if (Array.isArray(value)) return value.map((item, index) => declaredPart(item, paths, `${path}/${index}`))
  if (!isFields(value)) return value
  const keys = Object.keys(value).filter((key) => paths.has(`${path}/${key}`))
  return Object.fromEntries(keys.map((key) => [key, declaredPart(value[key], paths, `${path}/${key}`)]))
}
