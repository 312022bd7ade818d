import {
  BadRequestException,
  createParamDecorator,
  Injectable,
  SetMetadata,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common'
import { Reflector } from '@nestjs/core'
import type { Request } from 'express'

export interface User {
  name: string
  scopes: string[]
}

interface SignedRequest extends Request {
  user?: User
}

const users = new Map<string | undefined, User>([
  ['Bearer reader', { name: 'reader', scopes: ['notes:read'] }],
  ['Bearer writer', { name: 'writer', scopes: ['notes:write'] }],
  ['Bearer admin', { name: 'admin', scopes: ['admin'] }],
])

const requestOf = (context: ExecutionContext) => context.switchToHttp().getRequest<SignedRequest>()

export const Public = () => SetMetadata('isPublic', true)

/** Any one of these scopes will do. */
export const AnyScope = (...scopes: string[]) => SetMetadata('scopes', scopes)

export const SignedIn = createParamDecorator((_data, context) => requestOf(context).user)

export const Workspace = createParamDecorator((_data, context) => {
  const name = requestOf(context).header('x-workspace')
  if (!name) throw new BadRequestException('Name a workspace.')
  return name.toLowerCase()
})

@Injectable()
export class TokenGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const places = [context.getHandler(), context.getClass()]
    if (this.reflector.getAllAndOverride('isPublic', places)) return true
    const request = requestOf(context)
    const user = (request.user = users.get(request.headers.authorization))
    if (!user) throw new UnauthorizedException()
    const scopes = this.reflector.getAllAndOverride<string[] | undefined>('scopes', places)
    return scopes?.some((scope) => user.scopes.includes(scope)) ?? true
  }
}
