import { deepStrictEqual } from 'node:assert/strict'
import { reference, type Contender } from '../contenders.js'
import { Server } from '../harness/server.js'
import { serves, workloads, type Call, type Workload } from './workloads.js'

/** Throws unless each contender answers, trims and refuses as the reference does. */
export async function compareAnswers(contenders: readonly Contender[]): Promise<void> {
  const expected = await answersOf(reference)
  for (const contender of contenders) {
    for (const [workload, answers] of await answersOf(contender)) {
      const label = `${contender.name}, ${workload.name}`
      deepStrictEqual({ [label]: answers }, { [label]: expected.get(workload) })
    }
  }
}

async function answersOf(contender: Contender): Promise<Map<Workload, unknown[]>> {
  const { app, name } = contender
  const server = await Server.start(app)
  const all = new Map<Workload, unknown[]>()
  try {
    for (const workload of workloads.filter((each) => serves(contender, each))) {
      const { call, refused = [], isRefusal } = workload
      const answers: unknown[] = []
      all.set(workload, answers)
      // Twice, since a shared scoped service shows only in the second answer.
      if (!isRefusal) answers.push(await answerTo(server, call), await answerTo(server, call))
      for (const bad of isRefusal ? [call] : refused) {
        const { status } = await answerTo(server, bad)
        if (status < 400 || status > 499)
          throw new Error(`${name} answered ${status} to ${JSON.stringify(bad)}`)
        // A missed route constraint is a 404 where a failed schema is a 400.
        answers.push(status === 404 ? 400 : status)
      }
    }
  } finally {
    await server.stop()
  }
  return all
}

/** What matters of a server's answer. */
export async function answerTo(
  { url }: Server,
  { path, ...init }: Call,
): Promise<{ status: number; type: string | undefined; location: string | null; body: string }> {
  const response = await fetch(url + path, init)
  const { status, headers } = response
  return {
    status,
    type: headers.get('content-type')?.split(';')[0],
    location: headers.get('location'),
    // An event stream may start with a comment.
    body: (await response.text()).replace(/^:\n\n/, ''),
  }
}
