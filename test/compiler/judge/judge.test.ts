// Random types, and values that fit them or nearly do. tsc says which values have their type, and the library must agree.
import t from 'tap'
import { casesToTry } from '../../support/long-runs.js'
import { caseOf } from './cases.js'
import { detailsOf, shortestOf } from './faults.js'
import { trial } from './trial.js'

const FIRST_SEED = Number(process.env.SEED ?? 1)
const TYPES = Number(process.env.TYPES ?? casesToTry({ few: 60, all: 250 }))
const MOST_SHOWN = 3
// Fewer types than this say nothing about shares.
const FEWEST_FOR_SHARES = 60

t.test('requests and enforced answers hold exactly what tsc says that their types do', async (t) => {
  const cases = Array.from({ length: TYPES }, (_, index) => caseOf(FIRST_SEED + index))
  const { counts, faults } = await trial(t, cases)
  t.comment(`counts ${JSON.stringify(counts)}`)

  const failed = shortestOf(faults)
  const shown = failed.slice(0, MOST_SHOWN)
  const smaller = shown.flatMap(({ of }) => of.smaller())
  const inParts = smaller.length > 0 ? (await trial(t, smaller)).faults : []
  for (const fault of shortestOf([...shown, ...inParts]))
    t.fail(fault.problem, { case: detailsOf(fault), at: null })
  t.equal(failed.map(({ of }) => of.seed).join(' '), '', 'no seed has a fault')

  if (TYPES < FEWEST_FOR_SHARES) return
  const { types, endpoints, refused, warned, values, unclear, fits, misfits, trimmed } = counts
  t.ok(types > TYPES * 0.9, 'nearly all types are valid TypeScript')
  t.ok(refused < endpoints * 0.03, 'the compiler accepts nearly all of them')
  t.ok(warned < endpoints * 0.03, 'it warns of few')
  t.ok(unclear < values * 0.02, 'tsc has a clear verdict on nearly all values')
  t.ok(fits > TYPES * 12, 'many values fit')
  t.ok(misfits > TYPES * 8, 'many values do not')
  t.ok(trimmed > TYPES * 4, 'many values that fit have an undeclared member')
})
