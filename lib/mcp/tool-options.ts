// Checks what was written in `@Tool`.
import type { Subject } from '../reflection/subject.js'
import type { ToolHints, ToolOptions } from './tool-decorator.js'

const FIELDS: readonly (keyof ToolOptions)[] = ['name', 'description', 'hints', 'headers']
const HINTS: readonly (keyof ToolHints)[] = ['readOnly', 'destructive', 'idempotent', 'openWorld']
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/

/** The options among the arguments of a `@Tool`. A field that is wrong is reported and left out. */
export function toolOptionsOf(args: readonly unknown[], subject: Subject): ToolOptions {
  const [options] = args
  if (args.length === 0) return {}
  if (!isObject(options))
    return subject.reject('the argument of @Tool', options, `{ ${FIELDS.join(', ')} }`) ?? {}
  subject.rejectUnknownFields('its @Tool', options, FIELDS)
  const read = <Value>(
    field: string,
    fits: (value: unknown) => value is Value,
    expected: string,
  ): Value | undefined => {
    const value = options[field]
    return value === undefined || fits(value)
      ? value
      : subject.reject(`the ${field} of its @Tool`, value, expected)
  }
  return {
    name: read('name', isString, 'a string'),
    description: read('description', isString, 'a string'),
    hints: read('hints', isHints, `true or false for any of ${HINTS.join(', ')}`),
    headers: read('headers', isHeaderNames, 'a list of header names'),
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

function isString(value: unknown): value is string {
  return typeof value === 'string'
}

function isHints(value: unknown): value is ToolHints {
  const isHint = ([name, hint]: [string, unknown]): boolean =>
    HINTS.some((known) => known === name) && (hint === undefined || typeof hint === 'boolean')
  return isObject(value) && Object.entries(value).every(isHint)
}

function isHeaderNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name) => isString(name) && HEADER_NAME.test(name))
}
