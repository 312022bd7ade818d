// A class of fields is read as a plain object, by the same code as an interface. Its schema only remembers the
// class, and instances are made once the whole value has passed.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'
import { recordOf } from '../../../decorators/records.js'
import { diagnostic } from '../../diagnostics/diagnostic.js'
import { MappingError } from '../../diagnostics/mapping-error.js'
import { rulesOf, type ClassValidator } from '../classes/class-rules.js'
import type { DataClass } from '../classes/data-class.js'
import { fieldOf, type Fields } from '../fields.js'
import { fixedDefaultOf } from '../fixed-default.js'
import { kindOf } from '../structure.js'
import { withDefinition } from './parts.js'
import { withMeta } from './values.js'

/** The schema of a class of fields. A field's initial value is its default. */
export function instanceOf<Given extends z.core.$ZodObject>(
  type: new () => object,
  fields: Given,
  validator?: ClassValidator,
): Given {
  const sample = sampleOf(type)
  const shape = { ...fields._zod.def.shape }
  const initialized = Object.keys(shape).filter((key) => fieldOf(sample, key) !== undefined)
  for (const key of initialized) shape[key] = withInitialValue(shape[key]!, () => (new type() as Fields)[key])
  const dataClass: DataClass = { type, initialized, rules: validator && rulesOf(type, validator) }
  return withDefinition(fields, { shape, dataClass }) as Given
}

function sampleOf(type: new () => object): Fields {
  const refuse = (reason: string, fix: string, cause?: unknown): MappingError =>
    new MappingError([
      diagnostic('unsupportedType', `${type.name} cannot be data, since ${reason}.`, fix, { cause }),
    ])
  // The client must not supply a service's settings, nor a property that is to come from a header.
  for (let link = type; link !== Function.prototype; link = Object.getPrototypeOf(link) as typeof type) {
    if (recordOf(link)) {
      const fix =
        'Take it as a parameter of its own: a service by its type alone, and bound properties with @AsParameters.'
      throw refuse('it has decorators of fastify-endpoints', fix)
    }
  }
  try {
    return new type() as Fields
  } catch (cause) {
    throw refuse(
      `its constructor threw ${String(cause)}`,
      'Give its fields initial values that cannot fail.',
      cause,
    )
  }
}

/** An optional member only documents its default, so that a response of the same class is not given one. */
function withInitialValue(member: $ZodType, initial: () => unknown): $ZodType {
  const defaulted = z._default(member, initial)
  if (kindOf(member) !== 'optional') return defaulted
  const value = fixedDefaultOf(defaulted)
  return value === undefined ? member : withMeta(member, { default: value })
}
