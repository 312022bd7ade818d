export const FOLDER = '.coverage'

/** Where in the source each counter is. */
export const PLACES = `${FOLDER}/places.json`

/** A folder with the counts of each process. */
export const COUNTS = `${FOLDER}/counts`

/** A folder with each source file and its counters, for the tests that import source. */
export const SOURCES = `${FOLDER}/sources`
