// The files of a new project that serve `npm run dev`.

export const DEV = `// What \`npm run dev\` runs at each restart: the server, with settings from .env and a check of types.
import { exec } from 'node:child_process'
import { existsSync } from 'node:fs'

if (existsSync('.env')) process.loadEnvFile()
process.env.LOG_FORMAT ??= 'text'

// tsx does not check types, so tsc runs beside the server.
exec('tsc --noEmit --pretty false', (_failure, stdout, stderr) => {
  // The generated file is as old as the last build, and the next build writes it again.
  const errors = stdout.split(/^(?=\\S)/m).filter((error) => !/^\\S*endpoints\\.generated\\.ts/.test(error))
  console.log(errors.join('') + stderr || 'No type errors.')
})

await import('./server.js')
`

export const READABLE_LOG = `const LEVELS = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL']

/** Prints Fastify's JSON log as text, for a person to read. */
export const readableLog = {
  write(line: string) {
    const { time, level, msg, pid, hostname, reqId, req, res, responseTime, err, ...rest } = JSON.parse(line)
    const parts = [
      new Date(time).toTimeString().slice(0, 8),
      LEVELS[level / 10 - 1],
      reqId,
      msg && \`"\${msg}"\`,
      req && \`\${req.method} \${req.url}\`,
      res?.statusCode,
      responseTime && \`in \${Math.round(responseTime)} ms\`,
      Object.keys(rest).length > 0 && JSON.stringify(rest),
    ]
    console.log(parts.filter(Boolean).join(' '))
    if (err) console.log(err.stack || err)
  },
}
`
