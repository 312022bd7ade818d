/** An app whose constructor and body are known only by their types. `main.ts` and its test print the answers. */
export const erasedTypes = {
  'item.ts': 'export interface Item { qty: number }',
  'clock.ts': `
    import { Service } from 'fastify-endpoints'
    @Service()
    export class Clock { now() { return 'noon' } }`,
  'features/order.ts': `
    import { Post } from 'fastify-endpoints'
    import { Clock } from '../clock.js'
    import type { Item } from '../item.js'

    @Post('/orders')
    export class Order {
      constructor(private readonly clock: Clock) {}
      handle(items: Item | Item[]) { return { at: this.clock.now(), items } }
    }`,
  'main.ts': `
    import Fastify from 'fastify'
    import { endpointsPlugin } from 'fastify-endpoints'

    const app = Fastify()
    await app.register(endpointsPlugin, { dir: new URL('./features', import.meta.url) })
    const post = (body: object) => app.inject({ method: 'POST', url: '/orders', body })
    const [one, many, wrong] = await Promise.all([{ qty: 1 }, [{ qty: 2 }], [{ qty: '3' }]].map(post))
    console.log(one.body, many.body, wrong.statusCode)`,
  'main.test.ts': `
    import { test } from 'vitest'
    test('prints the answers', () => import('./main.js'), 60_000)`,
}

export const ANSWERS = '{"at":"noon","items":{"qty":1}} {"at":"noon","items":[{"qty":2}]} 400'
