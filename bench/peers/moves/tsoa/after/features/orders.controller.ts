import {
  Authorize,
  Delete,
  EndpointGroup,
  FromBody,
  FromQuery,
  Get,
  Post,
  Put,
  Results,
  type From,
  type Principal,
} from 'fastify-endpoints'
import type { Shop } from './auth.js'
import { ShopError } from './errors.js'
import { NewOrder, OrderQuery, type Order } from './models.js'

interface OrderNote {
  /** @maxLength 10 */
  note: string
}

const orders = new Map<number, Order>()
let lastId = 0

function find(shop: string, id: number): Order {
  const order = orders.get(id)
  if (order?.shop !== shop) throw new ShopError(404, `There is no order ${id}.`)
  return order
}

const MayWrite = () =>
  Authorize({ schemes: ['token'], anyOf: [{ scopes: ['orders:write'] }, { scopes: ['admin'] }] })

@EndpointGroup('orders')
export class OrdersController {
  @Get('version')
  version(): Results.Json<string> {
    return Results.json('1.0')
  }

  @Get()
  @Authorize({ anyOf: [{ schemes: ['token'], scopes: ['orders:read'] }, { schemes: ['key'] }] })
  list(shop: From<Shop>, @FromQuery() query: OrderQuery): { limit: number; ids: number[] } {
    const { limit, sku } = query
    const found = [...orders.values()].filter(
      (order) => order.shop === shop && order.lines.some((line) => !sku || line.sku === sku),
    )
    return { limit, ids: found.slice(0, limit).map(({ id }) => id) }
  }

  @Post()
  @MayWrite()
  create(shop: From<Shop>, user: Principal, @FromBody() draft: NewOrder): Results.Created<Order> {
    const { lines, deliverAt } = draft
    const order = { id: ++lastId, shop, buyer: user.name, lines, deliverAt }
    orders.set(order.id, order)
    return Results.created(`/api/orders/${order.id}`, order)
  }

  /** @isInt id */
  @Put('{id}/note')
  @MayWrite()
  annotate(shop: From<Shop>, id: number, { note }: OrderNote): Order {
    return Object.assign(find(shop, id), { note })
  }

  /** @isInt id */
  @Delete('{id}')
  @Authorize({ schemes: ['token'], scopes: ['admin'] })
  remove(shop: From<Shop>, id: number): void {
    orders.delete(find(shop, id).id)
  }
}
