import type { Node } from 'typescript/ast'
import type { Mistake } from '../../../diagnostics/catalogue.js'
import { diagnostic, type Diagnostic } from '../../../diagnostics/diagnostic.js'
import {
  namesType,
  regExpOf,
  targetsOf,
  type Rule,
  type RuleName,
  type RuleTarget,
} from '../../../schemas/derive/rule-kinds.js'
import { foreignSyntaxIn } from '../../../schemas/unicode-pattern.js'
import type { Source } from '../../source/source.js'
import { leavesOf, type Shape } from '../shape.js'
import { labelOf, type RuleTag } from './tag.js'

const PLURALS: Readonly<Record<RuleTarget, string>> = {
  string: 'strings',
  number: 'numbers',
  bigint: 'bigints',
  boolean: 'booleans',
  date: 'dates',
  array: 'lists',
  object: 'objects with members, and records',
}

const BOUNDS: readonly (readonly [lower: RuleName, upper: RuleName, target: RuleTarget])[] = [
  ['minimum', 'maximum', 'number'],
  ['minLength', 'maxLength', 'string'],
  ['minItems', 'maxItems', 'array'],
  ['minProperties', 'maxProperties', 'object'],
  ['minDate', 'maxDate', 'date'],
  ['exclusiveMinimum', 'maximum', 'number'],
  ['minimum', 'exclusiveMaximum', 'number'],
  ['exclusiveMinimum', 'exclusiveMaximum', 'number'],
]

/** Gathers the rules in the app's own files that cannot work. */
export class RuleWarnings {
  private readonly found = new Map<string, Diagnostic>()
  private readonly uses = new Map<RuleTag, Shape[]>()

  constructor(private readonly source: Source) {}

  /** Reports a tag that is ignored. Gives `undefined`, to stand for its rule. */
  add(declaration: Node, problem: string, fix: string): undefined {
    this.report(declaration, `${problem}, so it is ignored.`, fix)
    return undefined
  }

  /** Reports a pattern that JavaScript reads in another way than the language that it was written for. */
  checkPattern(declaration: Node, pattern: string): void {
    const foreign = foreignSyntaxIn(
      pattern.slice(1, pattern.lastIndexOf('/')),
      /[uv]/.test(regExpOf(pattern).flags),
    )
    if (foreign === undefined) return
    const problem = `@pattern has ${foreign}, which JavaScript takes for plain text.`
    const fix = String.raw`Write it as JavaScript does, such as ^ for \A, $ for \z and \p{L} for a letter. For plain text, remove the backslash.`
    this.report(declaration, problem, fix, 'foreignPattern')
  }

  /** Notes rules that must be applied to something. */
  expect(tags: readonly RuleTag[]): void {
    for (const tag of tags) if (!this.uses.has(tag)) this.uses.set(tag, [])
  }

  /** Notes what some rules are applied to. */
  use(tags: readonly RuleTag[], shape: Shape): void {
    this.expect(tags)
    for (const tag of tags) this.uses.get(tag)!.push(shape)
  }

  /** The warnings, once all types are read. A rule in a generic type needs to fit only one of its uses. */
  all(): Diagnostic[] {
    const tags = [...this.uses.keys()]
    for (const [{ rule, declaration }, shapes] of this.uses) {
      const leaves = shapes.flatMap(leavesOf)
      if (shapes.length === 0) {
        const fix = "Put the rule in its decorator's schema, or remove the tag."
        this.add(declaration, `@${rule.rule} applies only to data that is read by its type`, fix)
      } else if (leaves.some(holdsValues) && !leaves.some((leaf) => fits(rule, leaf))) {
        const [target] = targetsOf(rule)
        this.add(declaration, `@${rule.rule} applies only to ${PLURALS[target!]}`, fixFor(rule, leaves))
      }
      const upper = tags.find(
        (other) => other.declaration === declaration && excludes(rule, other.rule),
      )?.rule
      if (upper) {
        const problem = `no value is within @${rule.rule} ${rule.value} and @${upper.rule} ${upper.value}.`
        this.report(declaration, problem, 'Correct one of the two.')
      }
    }
    return [...this.found.values()]
  }

  /** Whether a rule escapes a warning only because it fits some other use of its generic type. */
  hasPartlyFittingRule(): boolean {
    return [...this.uses].some(([{ rule }, shapes]) => {
      const fitting = shapes
        .map(leavesOf)
        .filter((leaves) => leaves.some(holdsValues))
        .map((leaves) => leaves.some((leaf) => fits(rule, leaf)))
      return fitting.includes(true) && fitting.includes(false)
    })
  }

  private report(declaration: Node, problem: string, fix: string, mistake: Mistake = 'unusableRule'): void {
    if (!this.source.isOwn(declaration.getSourceFile().fileName)) return
    const location = this.source.locationOf((declaration as { name?: Node }).name ?? declaration)
    const message = `${labelOf(declaration) || 'An index signature'}: ${problem}`
    this.found.set(JSON.stringify([location, message]), diagnostic(mistake, message, fix, { location }))
  }
}

function holdsValues({ kind }: Shape): boolean {
  return kind !== 'undefined' && kind !== 'never' && kind !== 'refused'
}

function targetOf(leaf: Shape): string {
  if (leaf.kind === 'literal') return typeof leaf.value
  if (leaf.kind === 'record') return 'object'
  return leaf.kind === 'template' ? 'string' : leaf.kind === 'tuple' ? 'array' : leaf.kind
}

function fits(rule: Rule, leaf: Shape, lists: readonly Shape[] = []): boolean {
  if (targetsOf(rule).some((target) => target === targetOf(leaf))) return true
  if (leaf.kind !== 'array' || !namesType(rule) || lists.includes(leaf.element)) return false
  return leavesOf(leaf.element).some((item) => fits(rule, item, [...lists, leaf.element]))
}

function fixFor(rule: Rule, leaves: readonly Shape[]): string {
  const side = BOUNDS.flatMap(([lower, upper]) => [lower, upper]).indexOf(rule.rule)
  const bounds =
    side < 0 ? undefined : BOUNDS.find(([, , target]) => leaves.some((leaf) => targetOf(leaf) === target))
  const fitsItems = leaves.some(
    (leaf) => leaf.kind === 'array' && leavesOf(leaf.element).some((item) => fits(rule, item)),
  )
  const fixes = [
    bounds && `write @${bounds[side % 2]}`,
    fitsItems ? "put it on an alias of the items' type" : !bounds && 'change the type, or remove the tag',
  ]
  return `${fixes
    .filter(Boolean)
    .join(', or ')
    .replace(/^./, (letter) => letter.toUpperCase())}.`
}

function excludes(lower: Rule, upper: Rule): boolean {
  if (!BOUNDS.some((pair) => pair[0] === lower.rule && pair[1] === upper.rule)) return false
  const [least, most] = [lower, upper].map(({ value }) =>
    typeof value === 'string' ? Date.parse(value) : value!,
  )
  return `${lower.rule}${upper.rule}`.includes('exclusive') ? least! >= most! : least! > most!
}
