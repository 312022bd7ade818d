/** Samples by name, each summed up by its median. */
export class Samples {
  private readonly values = new Map<string, number[]>()

  add(name: string, value: number): void {
    this.values.set(name, [...(this.values.get(name) ?? []), value])
  }

  median(name: string): number {
    const sorted = this.values.get(name)!.toSorted((a, b) => a - b)
    const middle = (sorted.length - 1) / 2
    return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2
  }
}

/** Progress goes to stderr, so that stdout holds only the results. */
export function progress(text: string): void {
  console.error(`[${Math.round(process.uptime())} s] ${text}`)
}

/** Prints a Markdown table. */
export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly string[])[],
): void {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`)
  console.log(`\n${title}\n\n${lines.join('\n')}`)
}
