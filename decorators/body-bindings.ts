import type { BindingDecorator, InferredDecorator } from './binding-decorator.js'
import type { OutputOf, Schema } from './checks/schema.js'
import { annotateBinding } from './records.js'

/** Binds the JSON body. The compiler reads its type. */
export function FromBody(): InferredDecorator
/**
 * Binds the JSON body, validated by the schema.
 *
 * @example \@FromBody(NewTodo) todo: z.infer<typeof NewTodo>
 */
export function FromBody<Given extends Schema>(schema: Given): BindingDecorator<OutputOf<Given>>
export function FromBody(...args: unknown[]): unknown {
  return annotateBinding('FromBody', args)
}

/** Binds a urlencoded or multipart form. The compiler reads its type. */
export function FromForm(): InferredDecorator
/**
 * Binds a urlencoded or multipart form, converted and validated by the schema.
 *
 * @example \@FromForm(z.object({ photo: z.file() })) form: { photo: File }
 */
export function FromForm<Given extends Schema<object | undefined>>(
  schema: Given,
): BindingDecorator<OutputOf<Given>>
export function FromForm(...args: unknown[]): unknown {
  return annotateBinding('FromForm', args)
}
