import {
  Body,
  Controller,
  Get,
  Injectable,
  Module,
  Param,
  Post,
  Query,
  Req,
  Res,
  Scope,
  SerializeOptions,
  UnauthorizedException,
  UseGuards,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common'
import type { FastifyInstance, FastifyReply } from 'fastify'
import * as z from 'zod'
import type { MemberRequest } from '../apps/members-only.js'
import { Shop, shopperOf, Visit, type OrderDraft } from '../apps/shop.js'
import { Account, Greeting, NewOrder, Order, Product } from '../apps/zod-schemas.js'
import { serveNest } from './serve-nest.js'

@Injectable()
class MembersOnly implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<MemberRequest>()
    const shopper = shopperOf(request.headers.authorization)
    if (!shopper) throw new UnauthorizedException()
    request.shopper = shopper
    return shopper.roles.includes('member')
  }
}

@Controller()
class ShopController {
  constructor(private readonly shop: Shop) {}

  @Get('hello')
  @SerializeOptions({ schema: Greeting })
  hello() {
    return { message: 'Hello, world' }
  }

  @Get('products/:id')
  @SerializeOptions({ schema: Product })
  product(
    @Param('id', { schema: z.coerce.number().int() }) id: number,
    @Query({ schema: z.object({ discounted: z.stringbool().default(false) }) }) query: {
      discounted: boolean
    },
  ) {
    return this.shop.find(id, query.discounted)
  }

  @Post('orders')
  @SerializeOptions({ schema: Order })
  async order(
    @Body({ schema: NewOrder }) draft: OrderDraft,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    const order = await this.shop.order(draft)
    reply.header('location', `/orders/${order.id}`)
    return order
  }

  // The interceptor applies its schema to each item of a list.
  @Get('products')
  @SerializeOptions({ schema: Product })
  products() {
    return this.shop.list()
  }
}

// A controller of its own, since a scoped service makes its whole controller scoped.
@Controller()
class AccountController {
  constructor(private readonly visit: Visit) {}

  @Get('account')
  @UseGuards(MembersOnly)
  @SerializeOptions({ schema: Account })
  account(@Req() { shopper }: MemberRequest) {
    return this.visit.account(shopper)
  }
}

@Module({
  controllers: [ShopController, AccountController],
  providers: [Shop, { provide: Visit, useClass: Visit, scope: Scope.REQUEST }],
})
class ShopModule {}

export default function build(): Promise<FastifyInstance> {
  return serveNest(ShopModule)
}
