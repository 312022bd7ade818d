import { each, fastifyApp, found, SAVED, zodSchemas, type Template } from './resource.js'

/** `bind` writes what stands before a parameter's name. */
function endpoints(bind: (decorator: string) => string): Template {
  const id = `${bind("@FromRoute('id')")} id: number`
  const resource = (n: number): string => `${zodSchemas(n, 'z.int()')}
@Get('/resources-${n}/{id:int}') @Produces(200, Item${n})
export class Find${n} {
  handle(${id}, ${bind(`@FromQuery(Query${n})`)} query: z.infer<typeof Query${n}>) { return ${found(n)} }
}
@Put('/resources-${n}/{id:int}') @Produces(200, Item${n})
export class Save${n} {
  handle(${id}, ${bind(`@FromBody(Draft${n})`)} body: z.infer<typeof Draft${n}>) { return ${SAVED} }
}`
  return {
    feature: (
      resources,
    ) => `import { FromBody, FromQuery, FromRoute, Get, Produces, Put } from 'fastify-endpoints'
import * as z from 'zod'${each(resources, resource)}`,
    app: () =>
      fastifyApp(
        "import { endpointsPlugin } from 'fastify-endpoints'",
        `const dir = new URL('features', import.meta.url)
  await app.register(endpointsPlugin, process.env.OPENAPI ? { dir } : { dir, openapi: false })`,
      ),
    hasDocument: true,
  }
}

export const decorated = endpoints((decorator) => decorator)

export const generated = endpoints(() => '')
