/** How many random cases to try. `npm test` tries the first few, and `npm run test:long` and CI try them all. */
export function casesToTry({ few, all }: { few: number; all: number }) {
  return process.env.LONG_RUNS ? all : few
}
