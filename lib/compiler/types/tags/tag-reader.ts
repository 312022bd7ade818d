import type { Node, ParameterDeclaration } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import { RULE_KINDS, type Rule, type RuleName } from '../../../schemas/derive/rule-kinds.js'
import { commentOf, type CommentTag } from '../../source/comment-tags.js'
import { descriptionOf } from '../../source/documentation.js'
import type { Source } from '../../source/source.js'
import type { Written } from '../scope.js'
import { foreignRulesOn, foreignSchemaIn } from './foreign-rules.js'
import { rulesMeantBy } from './near-misses.js'
import { readRule } from './rule-text.js'
import { RuleWarnings } from './rule-warnings.js'
import { isRule, NOTE_NAMES, type Tag } from './tag.js'

const SYNONYMS = new Map([
  ['defaultValue', 'default'],
  ['isBool', 'isBoolean'],
])

/** Reads the JSDoc tags of members, aliases and parameters, each declaration once. */
export class TagReader {
  readonly warnings: RuleWarnings
  private readonly known = new Map<Node, readonly Tag[]>()
  private count = 0

  constructor(private readonly source: Source) {
    this.warnings = new RuleWarnings(source)
  }

  /** The tags on a member or a type. */
  of(declaration: Node): readonly Tag[] {
    if (!this.known.has(declaration))
      this.known.set(declaration, this.read(declaration, commentOf(declaration).tags))
    return this.known.get(declaration)!
  }

  /**
   * The tags on a handler's parameter or a bound property. As in tsoa, the comment of the method or its class may
   * hold them too, with the parameter's name first: `@minimum size 1`. A rule that is never applied is reported.
   */
  ofParameter(parameter: Node): readonly Tag[] {
    if (!this.known.has(parameter)) {
      const above = this.source.ast.isParameterDeclaration(parameter) ? this.naming(parameter) : []
      const tags = this.read(parameter, [...above, ...commentOf(parameter).tags])
      this.known.set(parameter, tags)
      this.warnings.expect(tags.filter(isRule))
    }
    return this.known.get(parameter)!
  }

  /** The mark of another tool's schema, on a reference to `symbol` such as `Infer<typeof User>`. */
  ofReference(symbol: Symbol, written: Written): readonly Tag[] {
    const foreign = foreignSchemaIn(this.source, symbol, written)
    return foreign
      ? [{ id: this.count++, declaration: written.node, alias: undefined, kind: 'foreign', ...foreign }]
      : []
  }

  private naming(parameter: ParameterDeclaration): CommentTag[] {
    const { ast } = this.source
    const method = parameter.parent
    // A parameter that is taken apart, as in `{ age }: Query`, has no name.
    const nameOf = ({ name }: ParameterDeclaration): string | undefined =>
      ast.isIdentifier(name) ? name.text : undefined
    const names = (ast.isMethodDeclaration(method) ? [...method.parameters] : []).map(nameOf)
    const firstWord = ({ text }: CommentTag): string => /^\S*/.exec(text)![0]
    const { tags } = commentOf(method)
    for (const tag of tags) {
      if (!Object.hasOwn(RULE_KINDS, tag.name) || names.includes(firstWord(tag))) continue
      this.warnings.add(method, `@${tag.name} names none of its parameters`, fixForUnnamed(tag, names))
    }
    return [...commentOf(method.parent).tags, ...tags]
      .filter((tag) => tag.name !== 'deprecated' && firstWord(tag) === nameOf(parameter))
      .map((tag) => ({ ...tag, text: tag.text.replace(/^\S*\s*/, '') }))
  }

  private read(declaration: Node, written: readonly CommentTag[]): Tag[] {
    const { source } = this
    const alias = source.ast.isTypeAliasDeclaration(declaration) ? declaration.name.text : undefined
    const declared = (): Pick<Tag, 'id' | 'declaration' | 'alias'> => ({
      id: this.count++,
      declaration,
      alias,
    })
    const tags = written.flatMap((tag): Tag[] => {
      const name = SYNONYMS.get(tag.name) ?? tag.name
      const note = NOTE_NAMES.find((each) => each === name && each !== 'description')
      if (note === 'explode' && !/^(?:true|false)\b/.test(tag.text))
        return (
          this.warnings.add(declaration, '@explode needs true or false', 'Write it as in @explode false.') ??
          []
        )
      if (note) return tag.isTrailing ? [] : [{ ...declared(), kind: 'note', name: note, text: tag.text }]
      const rule = this.ruleIn(declaration, { ...tag, name })
      return rule ? [{ ...declared(), kind: 'rule', rule }] : []
    })
    const text = alias && descriptionOf(source, declaration)
    if (text) tags.push({ ...declared(), kind: 'note', name: 'description', text })
    const foreign =
      source.ast.isParameterDeclaration(declaration) || source.ast.isPropertyDeclaration(declaration)
        ? foreignRulesOn(source, declaration)
        : undefined
    // Where rules are written too, they are taken to stand for the decorators.
    return foreign && !tags.some(isRule) ? [...tags, { ...declared(), kind: 'foreign', ...foreign }] : tags
  }

  private ruleIn(declaration: Node, tag: CommentTag): Rule | undefined {
    const { name, text, isTrailing } = tag
    const warn = (problem: string, fix: string): undefined => this.warnings.add(declaration, problem, fix)
    if (!Object.hasOwn(RULE_KINDS, name)) {
      const meant = rulesMeantBy(tag)
      return meant === undefined ? undefined : warn(`@${name} is not a rule`, `Write ${meant}.`)
    }
    // At the top of a file, a bare `@format` is Prettier's.
    if (name === 'format' && text === '' && declaration.pos === 0) return undefined
    if (isTrailing)
      return warn(
        `@${name} stands at the end of the line before it`,
        'Put the comment before what it describes.',
      )
    const rule = readRule(name as RuleName, text)
    if (name === 'pattern' && rule && 'rule' in rule)
      this.warnings.checkPattern(declaration, String(rule.value))
    if (!rule || 'rule' in rule) return rule
    return warn(
      `${`@${name} ${text.split('\n')[0]}`.trim()} needs ${rule.needs}`,
      `Write it as in @${name} ${rule.example}.`,
    )
  }
}

/** The advice for a rule in a method's comment that names none of its parameters. */
function fixForUnnamed({ name, text }: CommentTag, parameters: readonly (string | undefined)[]): string {
  if (!parameters[0] || parameters.includes(undefined))
    return 'Put the tag, with no name after it, before the parameter or the member of a type that it is for.'
  // If the rule can be read without its first word, that word is a wrong name.
  const rest = text.replace(/^\S*\s*/, '')
  const rule = readRule(name as RuleName, rest)
  const example = `@${name} ${parameters[0]} ${rule && 'rule' in rule ? rest : text}`
  return `Put the tag before the parameter, or name it first, as in ${example.trim()}.`
}
