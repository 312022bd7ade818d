// The example, from source. With GENERATED set it is given its generated file, so the compiler has nothing to read.
import { buildApp } from '../../example-app/app.ts'
import options from '../../example-app/options.ts'

export default async function build() {
  if (process.env.GENERATED) {
    options.endpoints.push((await import('../../example-app/features/endpoints.generated.ts')).endpoints)
  }
  return buildApp()
}
