import 'reflect-metadata'
import { Module, ValidationPipe, VersioningType } from '@nestjs/common'
import { APP_GUARD, NestFactory } from '@nestjs/core'
import { ScheduleModule } from '@nestjs/schedule'
import { TokenGuard } from './auth.js'
import { HealthController } from './health.controller.js'
import { Envelope } from './interceptors.js'
import { NotesController } from './notes.controller.js'
import { NoteStore, RequestLabel } from './services.js'

@Module({
  imports: [ScheduleModule.forRoot()],
  controllers: [HealthController, NotesController],
  providers: [NoteStore, RequestLabel, { provide: APP_GUARD, useClass: TokenGuard }],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: ['error'] })
app.setGlobalPrefix('api', { exclude: ['health'] })
app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' })
app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }))
app.useGlobalInterceptors(new Envelope())
app.get(NoteStore).add('north', 'seed', { title: 'Welcome', priority: 1 })
await app.listen(0, '127.0.0.1')
console.log(await app.getUrl())
