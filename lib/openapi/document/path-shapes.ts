import { VERBS, type Operation, type PathItem, type Paths } from '../openapi-types.js'

const VALUE = /\{([^{}]*)\}/g

/** A documented path without its names. OpenAPI allows one path for each shape. */
export function shapeOfPath(path: string): string {
  return path.replace(VALUE, '{}')
}

/** The names in a documented path, from left to right. */
export function namesIn(path: string): string[] {
  return path.match(VALUE)?.map((value) => value.slice(1, -1)) ?? []
}

/** Moves each operation to the first path of its shape, since hand-written routes may name their values otherwise. */
export function withOnePathPerShape(paths: Paths): Paths {
  const firstPaths = new Map<string, string>()
  const merged: Record<string, PathItem> = {}
  for (const [path, item] of Object.entries(paths)) {
    const first = firstPaths.get(shapeOfPath(path))
    const verbs = VERBS.filter((verb) => item[verb])
    const canMove =
      first && verbs.length === Object.keys(item).length && !verbs.some((verb) => merged[first]![verb])
    if (canMove) for (const verb of verbs) merged[first]![verb] = moved(item[verb]!, path, first)
    else merged[path] = { ...item }
    if (!first) firstPaths.set(shapeOfPath(path), path)
  }
  return merged
}

/** An operation that keeps its routes' own paths, where it is listed under other names for their values. */
export function withDeclaredPaths(
  operation: Operation,
  declared: readonly string[],
  path: string,
): Operation {
  const others = [...new Set(declared)].filter((each) => each !== path)
  return others.length > 0 ? { ...operation, 'x-declared-paths': others } : operation
}

function moved(operation: Operation, oldPath: string, path: string): Operation {
  const [from, to] = [namesIn(oldPath), namesIn(path)]
  const parameters = operation.parameters?.map((parameter) =>
    parameter.in === 'path'
      ? { ...parameter, name: to[from.indexOf(parameter.name)] ?? parameter.name }
      : parameter,
  )
  const declared = [oldPath, ...(operation['x-declared-paths'] ?? [])]
  return withDeclaredPaths(parameters ? { ...operation, parameters } : operation, declared, path)
}
