// The checks of bodies that need the running app or its machine, and so cannot be made with the others.
import { accessSync, constants } from 'node:fs'
import type { FastifyInstance } from 'fastify'
import { aboutHandler, diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { usesTempDir } from '../../model/accepted-body.js'
import { type EndpointDefinition } from '../../model/definition.js'
import { parserFor } from '../../request/body/app-parser.js'
import { ensureTempDir } from '../../request/body/temp-dir.js'
import { mayTakeString } from '../../schemas/body-schema.js'

/** Finds content types that the app has no parser for, and temporary folders that cannot be written to. */
export function checkBodyReadiness(
  app: FastifyInstance,
  endpoints: readonly EndpointDefinition[],
): Diagnostic[] {
  const folders = new Map(
    endpoints
      .filter(({ body }) => usesTempDir(body))
      .map((endpoint) => [endpoint.body!.uploads.tempDir, endpoint]),
  )
  return [
    ...endpoints.flatMap((endpoint) => aboutHandler(endpoint, missingParsers(app, endpoint))),
    ...[...folders].flatMap(([tempDir, endpoint]) =>
      aboutHandler(endpoint, checkTempDir(tempDir as string | true, endpoint.label)),
    ),
  ]
}

function missingParsers(app: FastifyInstance, { label, body }: EndpointDefinition): Diagnostic[] {
  return (body?.types ?? []).flatMap(({ mediaType, format }) => {
    if (format !== 'parser') return []
    const owner = parserFor(app, mediaType)
    if (owner === 'app' || (owner === 'fastify' && mayTakeString(body!.schema!))) return []
    return diagnostic(
      'invalidDeclaration',
      `${label}: the app has no content type parser that turns ${mediaType} into a value.`,
      `Call app.addContentTypeParser('${mediaType}', ...) before the plugin is registered, or take the body as z.string() or z.file().`,
    )
  })
}

function checkTempDir(tempDir: string | true, label: string): Diagnostic[] {
  try {
    accessSync(ensureTempDir(tempDir), constants.W_OK | constants.X_OK)
    return []
  } catch (cause) {
    const problem = `${label}: its tempDir cannot be written to (${(cause as Error).message}).`
    return [diagnostic('invalidOption', problem, 'Name a folder that this process may write to.', { cause })]
  }
}
