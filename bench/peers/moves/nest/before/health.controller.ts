import { Controller, Get, VERSION_NEUTRAL } from '@nestjs/common'
import { Public } from './auth.js'
import { NoteStore, RequestLabel } from './services.js'

@Controller({ path: 'health', version: VERSION_NEUTRAL })
export class HealthController {
  constructor(
    private readonly store: NoteStore,
    private readonly label: RequestLabel,
  ) {}

  @Get()
  @Public()
  check() {
    return { asked: this.label.text, sweeps: this.store.sweeps }
  }
}
