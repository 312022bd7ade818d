import { AllowAnonymous, EndpointGroup, Get } from 'fastify-endpoints'
import { NoteStore, RequestLabel } from './services.js'

@EndpointGroup('health')
export class HealthController {
  constructor(
    private readonly store: NoteStore,
    private readonly label: RequestLabel,
  ) {}

  @Get()
  @AllowAnonymous()
  check() {
    return { asked: this.label.text, sweeps: this.store.sweeps }
  }
}
