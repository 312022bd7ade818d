import { existsSync, lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { readArguments, UsageError, type Command } from './command.js'
import { completingCommands, quoted } from './init/next-commands.js'
import { ownSource } from './init/own-source.js'
import { projectManifest, projectName } from './init/project-manifest.js'
import { projectFiles } from './init/template.js'
import { readManifest } from './manifest.js'

/** `fastify-endpoints init`. */
export const initCommand: Command = {
  usage: `fastify-endpoints init [dir]

Writes a small working project into dir (this folder by default): a server,
one endpoint, its typed client and a test. A file that already exists is kept.`,

  async run(args) {
    const { path = '.' } = readArguments(args, {})
    const folder = resolve(path)
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new UsageError(`${path} is a file, not a folder.`)
    }
    const manifestPath = join(folder, 'package.json')
    const existing = existsSync(manifestPath) ? readManifest(manifestPath) : undefined
    const declared = { ...existing?.devDependencies, ...existing?.dependencies }['fastify-endpoints']
    const source = declared === undefined ? await ownSource() : { spec: declared, files: {} }

    const name = projectName(basename(folder))
    const manifest = projectManifest(name, source.spec)
    for (const [file, content] of Object.entries({ ...projectFiles(name, manifest), ...source.files })) {
      console.log(`  ${writeIfAbsent(join(folder, file), content) ? 'wrote' : 'kept '} ${file}`)
    }

    const way = relative('', folder)
    const next = [
      ...(way ? [`cd ${quoted(way.startsWith('..') || way.startsWith('-') ? folder : way)}`] : []),
      ...(existing ? completingCommands(existing, manifest) : []),
      'npm install',
      'npm test',
      'npm run dev',
    ]
    console.log(`\nNext:\n${next.map((command) => `  ${command}\n`).join('')}`)
    console.log('Swagger UI will be at http://localhost:3000/docs')
    return 0
  },
}

function writeIfAbsent(path: string, content: string | Uint8Array): boolean {
  mkdirSync(dirname(path), { recursive: true })
  if (lstatSync(path, { throwIfNoEntry: false })) return false
  writeFileSync(path, content, { flag: 'wx' })
  return true
}
