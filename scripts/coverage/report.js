// Lists what the last `npm run coverage` left uncovered: node scripts/coverage/report.js [folder...] [--check]
import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { parseArgs } from 'node:util'
import istanbul from 'istanbul-lib-coverage'
import { COUNTS, PLACES } from './files.js'

/** The percentages that `--check` holds. Raise them as tests are added. */
const THRESHOLDS = { lines: 100, statements: 99.9, functions: 100, branches: 96 }

const { positionals, values } = parseArgs({ allowPositionals: true, options: { check: { type: 'boolean' } } })
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'))

const files = readJson(PLACES)
for (const name of readdirSync(COUNTS))
  for (const [path, counts] of Object.entries(readJson(join(COUNTS, name)))) add(files[path], counts)

const isWanted = (path) =>
  positionals.length === 0 || positionals.some((folder) => !relative(folder, path).startsWith('..'))
const wanted = Object.keys(files).filter(isWanted).sort()
for (const path of wanted) {
  const gaps = gapsOf(files[path])
  if (gaps) console.log(`${path}  ${gaps}`)
}

const map = istanbul.createCoverageMap(Object.fromEntries(wanted.map((path) => [path, files[path]])))
const summary = map.getCoverageSummary()
console.log()
for (const [measure, threshold] of Object.entries(THRESHOLDS)) {
  const { covered, total, pct } = summary[measure]
  const isBelow = values.check && !(pct >= threshold)
  console.log(
    `${measure}: ${pct}% (${covered} of ${total})${isBelow ? `, below the threshold of ${threshold}%` : ''}`,
  )
  if (isBelow) process.exitCode = 1
}

function add(file, { s, f, b }) {
  for (const id in s) file.s[id] += s[id]
  for (const id in f) file.f[id] += f[id]
  for (const id in b) b[id].forEach((count, branch) => (file.b[id][branch] += count))
}

/** The lines with code that never ran, and the other lines with a branch that was never taken. */
function gapsOf({ s, f, b, statementMap, fnMap, branchMap }) {
  const linesOf = (counts, places, isMissed) =>
    Object.keys(counts)
      .filter((id) => isMissed(counts[id]))
      .map((id) => (places[id].loc ?? places[id]).start.line)
  const isZero = (count) => count === 0
  const lines = new Set([...linesOf(s, statementMap, isZero), ...linesOf(f, fnMap, isZero)])
  const branches = linesOf(b, branchMap, (counts) => counts.includes(0)).filter((line) => !lines.has(line))
  return Object.entries({ lines, branches: new Set(branches) })
    .filter(([, found]) => found.size > 0)
    .map(([kind, found]) => `${kind} ${[...found].sort((x, y) => x - y).join(', ')}`)
    .join('; ')
}
