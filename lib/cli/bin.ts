#!/usr/bin/env node
import { generateCommand, generateUsage } from './generate-command.js'

const [command, ...args] = process.argv.slice(2)
if (command === 'generate') {
  process.exitCode = await generateCommand(args)
} else {
  console.error(`Usage: ${generateUsage}`)
  process.exitCode = 2
}
