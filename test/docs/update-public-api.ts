import { writeFileSync } from 'node:fs'
import { publicApi, snapshotPath } from './public-api.js'

writeFileSync(snapshotPath, publicApi())
