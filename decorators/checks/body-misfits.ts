/**
 * The places where a returned body cannot pass a schema; `never` if there are none. `Allowed` is the schema's
 * output and input, either of which will do for each field.
 *
 * This is looser than assignability, because a handler's return type is inferred with no schema in sight:
 * `'open'` is widened to `string` and a tuple to an array. The server checks the values themselves.
 */
export type Misfits<Body, Allowed, Field = 'the body', Depth extends 0[] = []> = [Body] extends [Allowed]
  ? never
  : unknown extends Body
    ? never
    : Depth['length'] extends DepthLimit
      ? never
      : MemberMisfits<Exclude<Body, Widened<Body, Allowed>>, Allowed, Field, [...Depth, 0]>

// Recursive types would never end.
type DepthLimit = 6

type Widened<Body, Allowed> = Allowed extends string
  ? (string extends Body ? string : never) | `${Allowed}`
  : Allowed extends number
    ? number extends Body
      ? number
      : never
    : Allowed extends boolean
      ? boolean extends Body
        ? boolean
        : never
      : Allowed extends bigint
        ? bigint extends Body
          ? bigint
          : never
        : never

type MemberMisfits<Body, Allowed, Field, Depth extends 0[]> = Body extends Allowed
  ? never
  : Body extends readonly unknown[]
    ? [Lists<Allowed>] extends [never]
      ? Misfit<Body, Allowed, Field>
      : Misfits<Body[number], Lists<Allowed>[number], Field, Depth>
    : [Shapes<Body>] extends [never]
      ? Misfit<Body, Allowed, Field>
      : [Shapes<Allowed>] extends [never]
        ? Misfit<Body, Allowed, Field>
        : UnlessOneFits<Attempts<Body, Shapes<Allowed>, Shapes<Allowed>, Depth>>

// The conditional keeps this alias's name out of the message, which then shows the three fields.
type Misfit<Body, Allowed, Field> = Field extends unknown
  ? { at: Field; returned: Body; schema: Allowed }
  : never

type Lists<Type> = Extract<Type, readonly unknown[]>

type Shapes<Type> = Exclude<Extract<Type, object>, readonly unknown[] | Date | string | number>

type Attempts<Body, Shape, All, Depth extends 0[]> = Shape extends unknown
  ? OrFits<FieldMisfits<Body, Twins<Shape, All>, NamedKeys<Shape> | (keyof Shape & keyof Body), Depth>>
  : never

type OrFits<Found> = [Found] extends [never] ? 'fits' : Found

type UnlessOneFits<Found> = 'fits' extends Found ? never : Found

// The input and the output of one object schema have the same keys.
type Twins<Shape, Other> = Other extends unknown
  ? [keyof Shape, keyof Other] extends [keyof Other, keyof Shape]
    ? Other
    : never
  : never

type NamedKeys<Shape> = keyof { [Key in keyof Shape as {} extends Record<Key, 0> ? never : Key]: 0 }

type FieldMisfits<Body, Shape, Key, Depth extends 0[]> = Key extends string | number
  ? Misfits<FieldOf<Body, Key>, FieldOf<Shape, Key>, Key, Depth>
  : never

type FieldOf<Shape, Key> = Shape extends unknown ? (Key extends keyof Shape ? Shape[Key] : undefined) : never
