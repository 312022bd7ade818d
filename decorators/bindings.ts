import type { $ZodType } from 'zod/v4/core'
import type { ServiceToken } from '../lib/services/providers.js'
import type { Class } from './annotations.js'
import { annotateBinding } from './records.js'
import type { OnAnyValue } from './targets.js'

export function FromRoute(...args: [nameOrSchema?: string | $ZodType, schema?: $ZodType]): OnAnyValue {
  return annotateBinding('FromRoute', args)
}

export function FromQuery(...args: [nameOrSchema?: string | $ZodType, schema?: $ZodType]): OnAnyValue {
  return annotateBinding('FromQuery', args)
}

export function FromHeader(...args: [nameOrSchema?: string | $ZodType, schema?: $ZodType]): OnAnyValue {
  return annotateBinding('FromHeader', args)
}

export function FromCookie(...args: [nameOrSchema?: string | $ZodType, schema?: $ZodType]): OnAnyValue {
  return annotateBinding('FromCookie', args)
}

export function FromBody(...args: [schema?: $ZodType]): OnAnyValue {
  return annotateBinding('FromBody', args)
}

export function FromForm(...args: [schema?: $ZodType]): OnAnyValue {
  return annotateBinding('FromForm', args)
}

export function FromServices(...args: [token?: ServiceToken]): OnAnyValue {
  return annotateBinding('FromServices', args)
}

export function AsParameters(...args: [type?: Class]): OnAnyValue {
  return annotateBinding('AsParameters', args)
}

export function CurrentUser(...args: []): OnAnyValue {
  return annotateBinding('CurrentUser', args)
}

export function Context(...args: []): OnAnyValue {
  return annotateBinding('Context', args)
}

export function Signal(...args: []): OnAnyValue {
  return annotateBinding('Signal', args)
}
