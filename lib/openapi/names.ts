/** Claims `name`, with a number after it if it is taken. */
export function unusedName(name: string, taken: Set<string>): string {
  let unused = name
  for (let count = 2; taken.has(unused); count++) unused = `${name}${count}`
  taken.add(unused)
  return unused
}

/** The text with its first letter in upper case. */
export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}
