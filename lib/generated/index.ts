// What generated files import. Files of every earlier release must keep working, so nothing here is removed.
export { checked, unchecked } from './checked.js'
export type { Unchecked } from '../schemas/derive/parts.js'
export { exact, merge, member, omit, partial, pick, required } from '../schemas/derive/objects.js'
export { element, nonNullable, withDefault, withMeta } from '../schemas/derive/values.js'
export {
  bytes,
  nonNull,
  nonPrimitive,
  notJson,
  outputOnly,
  withToJson,
} from '../schemas/derive/open-values.js'
export { orStructure, withoutRefinements } from '../schemas/derive/lost-rules.js'
export { withRules } from '../schemas/derive/rules.js'
export { withSignature } from '../schemas/index-signatures.js'
export { tupleEndingIn } from '../schemas/trailing-items.js'
export { sentByToJson } from '../schemas/write/trim-to-json.js'
export { overlappingUnion } from '../schemas/overlapping-union.js'
export { brandedTemplate, templateLiteral } from '../schemas/templates/typescript-template.js'
export { instanceOf } from '../schemas/derive/instance-of.js'
export { object } from '../schemas/deferred-object.js'
