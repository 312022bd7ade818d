import 'reflect-metadata'
import { StandardSchemaSerializerInterceptor, StandardSchemaValidationPipe, type Type } from '@nestjs/common'
import { NestFactory, Reflector } from '@nestjs/core'
import { FastifyAdapter } from '@nestjs/platform-fastify'
import type { FastifyInstance } from 'fastify'

/** Starts a module on Fastify, with Nest's own validation and trimming by zod. */
export async function serveNest(module: Type): Promise<FastifyInstance> {
  const adapter = new FastifyAdapter()
  const app = await NestFactory.create(module, adapter, { logger: false })
  app.useGlobalPipes(new StandardSchemaValidationPipe())
  app.useGlobalInterceptors(new StandardSchemaSerializerInterceptor(app.get(Reflector)))
  await app.init()
  return adapter.getInstance()
}
