import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { runCommandHere } from '../support/command-here.js'
import { repository } from '../support/folders.js'
import { project } from './project.js'

const COMMANDS = ['init', 'generate', 'routes', 'openapi']
const { folder, cli: built } = project(t, { 'options.json': '{}', 'options.js': '' })
const cli = (...args: string[]) => runCommandHere(folder, args)

t.test('--version prints the version of the package', async (t) => {
  const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  t.strictSame(await built('--version'), { code: 0, stdout: `${version}\n`, stderr: '' })
})

t.test('--help lists the commands, and each has help of its own', async (t) => {
  const help = await cli('--help')
  t.equal(help.code, 0)
  for (const command of COMMANDS) {
    t.match(help.stdout, `\n  ${command} `)
    t.match(await cli(command, '-h'), { code: 0, stdout: `Usage: fastify-endpoints ${command} ` })
  }
  t.match(await cli('help', 'routes'), { code: 0, stdout: 'Usage: fastify-endpoints routes ' })
})

t.test('wrong usage exits with 2, and says what is wrong before the usage', async (t) => {
  const mistakes: [string[], string][] = [
    [[], 'Name a command.'],
    [['toString'], "Unknown command 'toString'."],
    [['--json'], "Unknown option '--json'."],
    [['routes'], "Name the file that default-exports the plugin's options."],
    [['routes', 'missing.ts'], 'There is no file at missing.ts.'],
    [['routes', 'options.json'], 'options.json is not a .ts or .js file.'],
    [['routes', 'options.js', '--yaml'], "Unknown option '--yaml'."],
    [['openapi', 'options.js', 'api.json'], "Unexpected argument 'api.json'."],
    [['openapi', 'options.js', '--out', 'options.js'], "--out must name a .json file, not 'options.js'."],
    [['init', 'options.js'], 'options.js is a file, not a folder.'],
  ]
  for (const [args, problem] of mistakes) {
    const { code, stdout, stderr } = await cli(...args)
    t.strictSame([code, stdout, stderr.split('\n\nUsage: ')[0]], [2, '', problem], problem)
  }
})
