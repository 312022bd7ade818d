// A failed assertion, with the block of details that tap prints under it.
const FAILURE = /^( *)not ok .*\n(?:\1 {2}---\n[^]*?\n\1 {2}\.\.\.\n)?/gm
// The difference between two large objects can run to thousands of lines.
const DETAIL_LINES = 120

/** Counts the top-level tests in one file's TAP. `fault` is what is known to be wrong with the file as a whole. */
export function outcomeOf(tap, stderr, fault = faultOf(tap)) {
  const count = (pattern) => tap.match(pattern)?.length ?? 0
  const skips = [...tap.matchAll(/^ *ok .*? # (?:SKIP|TODO) ?(.*)$/gm)].map(([, reason]) => reason)
  const passed = count(/^ok (?!.* # (?:SKIP|TODO))/gm)
  const failed = count(/^not ok /gm)
  if (failed > 0) return { passed, failed, skips, details: failuresIn(tap) + stderr }
  const details = fault && `${failuresIn(tap)}The file ${fault}.\n${stderr}`
  return { passed, failed: fault ? 1 : 0, skips, details }
}

/** What is wrong with a run in which no test failed. */
function faultOf(tap) {
  if (!/^1\.\.\d/m.test(tap) || !/^ok /m.test(tap)) return 'ran no tests, or stopped before the last'
  // tap passes a test that asserts nothing.
  const empty = /^ *# Subtest: (.*)\n *1\.\.0\n/m.exec(tap)
  return empty ? `has a test that asserts nothing: ${empty[1]}` : undefined
}

/** The failed assertions with their details, and the names of the tests around them. */
function failuresIn(tap) {
  return [...tap.matchAll(FAILURE)]
    .map(([text]) => firstLines(text, /^.* # time=/.test(text) ? 1 : DETAIL_LINES))
    .join('')
}

function firstLines(text, count) {
  return text.split(/^/m).slice(0, count).join('')
}
