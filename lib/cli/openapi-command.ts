import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { documentText } from '../openapi/document/document-text.js'
import type { OpenApiDocument } from '../openapi/openapi-types.js'
import { readArguments, UsageError, type Command } from './command.js'
import { inspect } from './inspect/inspect.js'

/** `fastify-endpoints openapi`. */
export const openapiCommand: Command = {
  usage: `fastify-endpoints openapi <file> [options]

Prints the OpenAPI document as JSON. The file, .ts or .js, default-exports
the plugin's options. No service is built.

  --out <file>         write it to this .json file instead
  --document <name>    print that one of the "documents"`,

  async run(args) {
    const { path, flags } = readArguments(args, { out: { type: 'string' }, document: { type: 'string' } })
    const { out } = flags
    if (out !== undefined && !out.endsWith('.json')) {
      throw new UsageError(`--out must name a .json file, not '${out}'.`)
    }
    const text = documentText((await inspect('document', path, flags.document)) as OpenApiDocument, 2)
    if (out !== undefined) {
      mkdirSync(dirname(out), { recursive: true })
      writeFileSync(out, `${text}\n`)
    }
    console.log(out === undefined ? text : `Wrote ${out}.`)
    return 0
  },
}
