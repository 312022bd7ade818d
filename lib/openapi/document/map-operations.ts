import { mapValues } from '../map-values.js'
import { VERBS, type Operation, type PathItem, type Paths } from '../openapi-types.js'

/** The paths, with each operation as `change` gives it. */
export function mapOperations(paths: Paths, change: (operation: Operation) => Operation): Paths {
  return mapValues(paths, (item) => withOperations(item, change))
}

/** One path, with each operation as `change` gives it. */
export function withOperations(item: PathItem, change: (operation: Operation) => Operation): PathItem {
  const changed = { ...item }
  for (const verb of VERBS) if (item[verb]) changed[verb] = change(item[verb])
  return changed
}
