import { AllowAnonymous, Get, Hidden, Results } from 'fastify-endpoints'

@Get('/')
@Hidden()
@AllowAnonymous()
export class ShowDocs {
  handle() {
    return Results.redirect('/docs')
  }
}
