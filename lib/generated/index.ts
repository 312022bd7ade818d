// What generated files import. Files of every earlier release must keep working, so nothing here is removed.
export { checked, unchecked, type Unchecked } from './checked.js'
export { exact, merge, member, omit, partial, pick, required } from './objects.js'
export { element, nonNullable, withDefault, withMeta } from './values.js'
