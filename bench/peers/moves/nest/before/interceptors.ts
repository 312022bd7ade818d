import {
  applyDecorators,
  Injectable,
  SetMetadata,
  UseInterceptors,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common'
import { Reflector } from '@nestjs/core'
import type { Response } from 'express'
import { map, tap } from 'rxjs'

export class Envelope implements NestInterceptor {
  intercept(_context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(map((data: unknown) => ({ ok: true, data })))
  }
}

@Injectable()
class Auditor implements NestInterceptor {
  constructor(private readonly reflector: Reflector) {}

  intercept(context: ExecutionContext, next: CallHandler) {
    const action = this.reflector.get<string>('action', context.getHandler())
    const response = context.switchToHttp().getResponse<Response>()
    return next.handle().pipe(tap(() => response.setHeader('x-audited', action)))
  }
}

export const Audited = (action: string) =>
  applyDecorators(SetMetadata('action', action), UseInterceptors(Auditor))
