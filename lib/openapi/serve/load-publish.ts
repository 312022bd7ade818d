import type { publish } from './publish.js'

/** Loads the code that serves the document, which an app without one never needs. */
export async function loadPublish(): Promise<typeof publish> {
  return (await import('./publish.js')).publish
}
