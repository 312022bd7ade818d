#!/usr/bin/env node
import { main } from './main.js'

// A reader such as `head` may leave early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

// Not `process.exit`, which would cut output that a pipe has yet to take.
process.exitCode = await main(process.argv.slice(2))
