// Turns flat `a[b]=1` and `a.b=1` keys into nested objects. Whether `a[0]` is a list or a record is left to the schema.
import { limits } from '../../model/limits.js'
import { emptyFields, isFields, type Fields } from '../fields.js'
import { Invalid } from '../invalid.js'
import { JsonText } from '../json-text.js'

/** The top-level names that a schema reads. */
export interface Names {
  readonly declared: ReadonlySet<string>
  /** Whether it looks at other names too, to keep or to refuse them. */
  readonly readsOthers: boolean
  /** The steps of a key with dots, if it names a nested value. */
  readonly dottedPath: (key: string) => string[] | undefined
}

/** The fields with their bracketed and dotted keys opened up. Keys that the schema would ignore cannot fail. */
export function nestFields(flat: Fields, names: Names): Fields | Invalid {
  const keys = Object.keys(flat)
  if (keys.length > limits.keys) return invalid('', `Expected at most ${limits.keys} fields`)
  if (!keys.some((key) => key.endsWith(']') || names.dottedPath(key))) return flat

  const root = emptyFields()
  for (const key of keys) {
    const [name, ...inner] = (names.dottedPath(key) ?? bracketedPath(key, names)) as [string, ...string[]]
    if (!names.readsOthers && !names.declared.has(name)) continue
    if (inner.length > limits.depth)
      return invalid(name, `Expected at most ${limits.depth} levels of brackets`)
    if (inner.at(-1) === '') inner.pop()
    if (inner.some((part) => part === '' || part.includes('[') || part.includes(']'))) {
      return invalid(name, 'Expected a key such as a[b], a[] or a[0][b]')
    }
    const failure = place(root, [name, ...inner], flat[key])
    if (failure) return failure
  }
  return root
}

function bracketedPath(key: string, { declared }: Names): string[] {
  const open = key.indexOf('[')
  if (open < 1 || !key.endsWith(']') || declared.has(key)) return [key]
  return [key.slice(0, open), ...key.slice(open + 1, -1).split('][', limits.depth + 1)]
}

/** Whether a value was sent as keys in brackets. A file and a JSON part are objects too. */
export function isBracketed(value: unknown): value is Fields {
  return isFields(value) && !(value instanceof File) && !(value instanceof JsonText)
}

function place(root: Fields, path: readonly string[], value: unknown): Invalid | undefined {
  // Harmless here, but not in a handler that merges what it was given.
  if (path.includes('__proto__')) return undefined
  let parent = root
  for (const [depth, key] of path.entries()) {
    const present = parent[key]
    const isLast = depth === path.length - 1
    if (present !== undefined && isBracketed(present) === isLast) {
      return invalid(
        path.slice(0, depth + 1).join('.'),
        'Expected either a value or keys in brackets, not both',
      )
    }
    if (isLast) parent[key] = present === undefined ? value : [present, value].flat()
    else parent = (parent[key] ??= emptyFields()) as Fields
  }
  return undefined
}

function invalid(path: string, message: string): Invalid {
  return new Invalid([{ path, message }])
}
