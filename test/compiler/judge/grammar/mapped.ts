// Mapped and conditional types, over any object type.
import type { Dice } from '../dice.js'
import { mapFields, type Fields } from '../values.js'
import { keysText, type ObjectSample } from './sample.js'

/** The generic types that all cases share. */
export const HELPERS = {
  Copy: 'type Copy<T> = { [K in keyof T]: T[K] } & {}',
  Nullable: 'type Nullable<T> = { [K in keyof T]: T[K] | null }',
  Lists: 'type Lists<T> = { [K in keyof T]-?: T[K][] }',
  Shouted: 'type Shouted<T> = { [K in keyof T as Uppercase<K & string>]: T[K] }',
  DeepPartial:
    'type DeepPartial<T> = T extends Function ? T : T extends object ? { [K in keyof T]?: DeepPartial<T[K]> } : T',
}

export function mapped(dice: Dice, object: ObjectSample): ObjectSample {
  const applied = (name: string, change = (fields: Fields) => fields, keys = object.keys, more = '') => ({
    text: `${name}<${object.text}${more}>`,
    keys,
    value: (depth: number) => change(object.value(depth)),
  })
  const only = (keep: (key: string) => boolean) => (fields: Fields) =>
    Object.fromEntries(Object.entries(fields).filter(([key]) => keep(key)))
  // One key always stays, since tsc takes a type with none for `{}`, which any value but null fits.
  const kept = dice.some(object.keys, 2)
  const others = object.keys.filter((key) => !kept.includes(key))
  const shout = (key: string) => key.toUpperCase()
  return dice.either(
    () => applied(dice.pick(['Required', 'Readonly', 'Copy', 'NonNullable'])),
    () =>
      applied(
        dice.pick(['Partial', 'DeepPartial']),
        only(() => !dice.oneIn(3)),
      ),
    () => applied('Pick', undefined, kept, `, ${keysText(kept)}`),
    () => applied('Omit', undefined, kept, `, ${keysText(others) || 'never'}`),
    () => applied('Nullable', (fields) => mapFields(fields, (value) => (dice.oneIn(3) ? null : value))),
    () => applied('Lists', (fields) => mapFields(fields, (value) => [value])),
    () =>
      applied(
        'Shouted',
        (fields) => Object.fromEntries(Object.entries(fields).map(([key, value]) => [shout(key), value])),
        object.keys.map(shout),
      ),
  )
}
