import { recordOf } from '../../../decorators/records.js'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import type { Class } from '../../model/annotations.js'
import { classLevel, has, lineageOf, memberLevel, type Member } from '../../reflection/lineage.js'
import { mapsRoutes } from '../describe/describe.js'
import { HANDLER_NAMES } from '../describe/handlers.js'
import type { Found } from '../discover/found.js'

/** Warns of the classes that were meant to inherit verbs. */
export function checkSubclasses(found: Found): Diagnostic[] {
  return [...withoutOwnVerb(found), ...[...found.classes.keys()].filter(mapsRoutes).flatMap(unservedMethods)]
}

/** An exported class with no decorator at all, as when another decorator wraps an endpoint. */
function withoutOwnVerb({ classes, plainSubclasses }: Found): Diagnostic[] {
  return [...plainSubclasses.keys()].flatMap((type) => {
    const base = Object.getPrototypeOf(type) as Class
    if (classes.has(base) || !mapsRoutes(base)) return []
    const problem = `${type.name || base.name}: only its base class ${base.name} has a verb, so it is not served.`
    const fix =
      'Give it a verb of its own, above any decorator that replaces the class; verbs are not inherited.'
    return diagnostic('noVerb', problem, fix, { declaration: { className: type.name, type } })
  })
}

/** The methods of an endpoint class that have a verb only in a base class. */
function unservedMethods(type: Class): Diagnostic[] {
  const isServed = (member: Member): boolean =>
    has(memberLevel(type, member), 'verb') ||
    (HANDLER_NAMES.includes(member.key) && has(classLevel(type), 'verb'))
  return lineageOf(type)
    .slice(0, -1)
    .flatMap((base) => {
      const unserved = (recordOf(base)?.members ?? [])
        .filter(({ annotations }) => has(annotations, 'verb'))
        .map(({ key, isStatic }) => ({ key: String(key), isStatic }))
        .filter((member) => !isServed(member))
      if (unserved.length === 0) return []
      const problem = `${type.name}: it does not serve ${unserved.map(({ key }) => key).join(' and ')} of ${base.name}, since verbs are not inherited.`
      const fix = `Override each in ${type.name} with a verb of its own; or move what the two share into a base class with no verbs.`
      return diagnostic('verbNotInherited', problem, fix, { declaration: { className: type.name, type } })
    })
}
