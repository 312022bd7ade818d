// Node reads each ES module through a FileHandle, which is an EventEmitter. Twenty are enough to show that constructor more
// shapes than V8 tracks, which then slows Node's own work on every request. zod has about a hundred.
// oxlint-disable-next-line import/no-unassigned-import -- loading it is the point
import 'zod'

export { default } from './reference.js'
