/** What Fastify keeps on an object under its private symbol `fastify.<name>`. Callers must expect `undefined`. */
export function fastifyPrivate(owner: object, name: string): unknown {
  const key = Object.getOwnPropertySymbols(owner).find(({ description }) => description === `fastify.${name}`)
  return key && Reflect.get(owner, key)
}
