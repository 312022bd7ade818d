import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { MARK } from './code/print-file.js'

/** The text of the generated file at `path`, if there is one. Git may have changed its line ends. */
export function readGenerated(path: string): string | undefined {
  if (!existsSync(path)) return undefined
  const text = readFileSync(path, 'utf8').replaceAll('\r\n', '\n')
  if (text.trim() === '' || text.includes(MARK)) return text
  throw new Error(
    `${path} was not written by the generator, so it is left alone. Delete it, or give another --out.`,
  )
}

/** Replaces the file in one step, so that neither a reader nor a crash finds half of it. */
export function writeGenerated(path: string, text: string): void {
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`)
  mkdirSync(dirname(path), { recursive: true })
  try {
    writeFileSync(draft, text)
    renameSync(draft, path)
  } finally {
    rmSync(draft, { force: true })
  }
}
