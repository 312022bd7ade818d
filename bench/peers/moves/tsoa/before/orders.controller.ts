import {
  Body,
  BodyProp,
  Controller,
  Delete,
  Get,
  NoSecurity,
  Path,
  Post,
  Put,
  Queries,
  RequestProp,
  Response,
  Route,
  Security,
  SuccessResponse,
} from 'tsoa'
import type { User } from './auth.js'
import { ShopError } from './errors.js'
import { NewOrder, OrderQuery, type Failure, type Order } from './models.js'

const orders = new Map<number, Order>()
let lastId = 0

function find(shop: string, id: number): Order {
  const order = orders.get(id)
  if (order?.shop !== shop) throw new ShopError(404, `There is no order ${id}.`)
  return order
}

@Route('orders')
@Security('token', ['orders:write', 'admin'])
@Response<Failure>('default', 'A failure')
export class OrdersController extends Controller {
  @Get('version')
  @NoSecurity()
  version(): string {
    return '1.0'
  }

  @Get()
  @Security('token', ['orders:read'])
  @Security('key')
  list(@RequestProp() shop: string, @Queries() query: OrderQuery): { limit: number; ids: number[] } {
    const { limit, sku } = query
    const found = [...orders.values()].filter(
      (order) => order.shop === shop && order.lines.some((line) => !sku || line.sku === sku),
    )
    return { limit, ids: found.slice(0, limit).map(({ id }) => id) }
  }

  @Post()
  @SuccessResponse(201)
  create(@RequestProp() shop: string, @RequestProp() user: User, @Body() draft: NewOrder): Order {
    const { lines, deliverAt } = draft
    const order = { id: ++lastId, shop, buyer: user.name, lines, deliverAt }
    orders.set(order.id, order)
    this.setHeader('location', `/api/orders/${order.id}`)
    return order
  }

  /**
   * @isInt id
   * @maxLength note 10
   */
  @Put('{id}/note')
  annotate(@RequestProp() shop: string, @Path() id: number, @BodyProp() note: string): Order {
    return Object.assign(find(shop, id), { note })
  }

  /** @isInt id */
  @Delete('{id}')
  @Security('token', ['admin'])
  remove(@RequestProp() shop: string, @Path() id: number): void {
    orders.delete(find(shop, id).id)
  }
}
