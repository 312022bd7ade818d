import type { Construction } from '../types/shape.js'
import { derive, object, type Code } from './code.js'

/** The schema of a class that is data, from the schema of its fields. */
export function instanceCode({ reference, validator }: Construction, fields: Code): Code {
  const imports = validator?.map((each): [string, Code] => [each.name, { kind: 'import', reference: each }])
  return derive(
    'instanceOf',
    { kind: 'import', reference },
    fields,
    ...(imports ? [object(Object.fromEntries(imports))] : []),
  )
}
