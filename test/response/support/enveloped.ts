import { Get, Post, Produces, Results } from 'fastify-endpoints'
import { Idempotent } from 'fastify-endpoints/idempotency'

export interface Account {
  id: number
  since: Date
}

const stored = { id: 1, since: new Date(0), secret: 's' }

@Post('/accounts')
@Idempotent()
export class OpenAccount {
  handle(draft: { name: string }): Results.Created<Account> | Results.Conflict {
    return draft.name ? Results.created('/accounts/1', { ...stored, id: stored.id++ }) : Results.conflict()
  }
}

@Get('/maybe')
export class Maybe {
  handle(isThere: boolean): Account | undefined {
    return isThere ? stored : undefined
  }
}

@Get('/export')
@Produces(200, { contentType: 'application/json' })
export class Export {
  handle() {
    return Results.file('[1]', { type: 'application/json' })
  }
}
