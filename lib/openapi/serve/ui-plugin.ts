/**
 * A Swagger UI plugin for large APIs, as the text that the browser runs.
 *
 * - To show one part of a 3.1 document, Swagger UI first converts the whole document, which can take many seconds.
 *   So its resolver is given only that operation or component, and the schemas that it leads to.
 * - Its filter box looks only at the names of tags. Here it looks at paths and summaries too, in any case.
 */
export const UI_PLUGIN = `({ fn: { resolveSubtree } }) => {
  const SCHEMAS = '#/components/schemas/'

  function narrowed(spec, [section, key, name]) {
    const { schemas: all = {}, ...others } = spec.components ?? {}
    const isOperation = section === 'paths' && key in spec.paths
    if (!isOperation && section !== 'components') return spec
    const asked = key !== 'schemas' ? [] : name ? [name] : Object.keys(all)
    const paths = isOperation ? { [key]: spec.paths[key] } : {}
    const schemas = {}
    const parts = new Set([paths, others, asked.map((id) => SCHEMAS + id)])
    for (const part of parts) {
      if (typeof part === 'object' && part !== null) {
        for (const inner of Object.values(part)) parts.add(inner)
      } else if (typeof part === 'string' && part.startsWith(SCHEMAS)) {
        const [id] = part.slice(SCHEMAS.length).split('/')
        if (!(id in all)) return spec
        parts.add((schemas[id] = all[id]))
      } else if (typeof part === 'string' && /^#\\/(?!components\\/)/.test(part)) return spec
    }
    return { ...spec, paths, components: { ...others, schemas } }
  }

  function opsFilter(tags, phrase) {
    const matches = (text) => text?.toLowerCase().includes(phrase.trim().toLowerCase())
    const isFound = (each) => matches(each.get('path')) || matches(each.getIn(['operation', 'summary']))
    return tags
      .map((tag, name) => (matches(name) ? tag : tag.update('operations', (all) => all.filter(isFound))))
      .filter((tag) => tag.get('operations').size > 0)
  }

  return {
    fn: { opsFilter, resolveSubtree: (spec, path, options) => resolveSubtree(narrowed(spec, path), path, options) },
  }
}`
