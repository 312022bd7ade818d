import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import t from 'tap'
import { repository } from '../support/folders.js'
import { pages, proseOf } from './pages.js'

// Inline links and images, reference definitions, and HTML attributes.
const LINK = /(?<=\]\(|^\[[^\]]+\]: |\b(?:src|href)=")[^\s)"]+/gm

/** A page's relative links, with the file that each leads to. */
function linksOf(page: string) {
  const links =
    proseOf(page)
      .replace(/`[^`\n]*`/g, '')
      .match(LINK) ?? []
  return links
    .filter((link) => !/^\w+:/.test(link))
    .map((link) => {
      const [path, anchor] = decodeURI(link).split('#')
      return { page, link, anchor, target: path ? posix.join(posix.dirname(page), path) : page }
    })
}

/** A page's headings, as GitHub names them. */
function anchorsOf(page: string) {
  const headings = proseOf(page).match(/(?<=^#+ ).+/gm) ?? []
  const names = headings.map((text) =>
    text
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  )
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length
    return earlier === 0 ? name : `${name}-${earlier}`
  })
}

const links = pages.flatMap(linksOf)

t.test('every relative link leads to a file, and to a heading if it names one', async (t) => {
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(join(repository, target)) ||
      (anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor)),
  )
  t.not(links.length, 0)
  t.strictSame(
    broken.map(({ page, link }) => `${page}: ${link}`),
    [],
  )
})
