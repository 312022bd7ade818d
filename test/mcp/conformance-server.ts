// The tools that the conformance suite asks for, by its names. It prints its URL once it listens.
import Fastify from 'fastify'
import { ConflictError, endpointsPlugin, Get, Produces } from 'fastify-endpoints'
import { mcpEndpoint, Tool } from 'fastify-endpoints/mcp'

class Scenarios {
  @Get('/text')
  @Tool({ name: 'test_simple_text' })
  text() {
    return 'Some text'
  }

  @Get('/image')
  @Produces(200, { contentType: 'image/png' })
  @Tool({ name: 'test_image_content' })
  image() {
    return Buffer.from('\x89PNG\r\n\x1a\n', 'latin1')
  }

  @Get('/audio')
  @Produces(200, { contentType: 'audio/wav' })
  @Tool({ name: 'test_audio_content' })
  audio() {
    return Buffer.from('RIFF\x04\0\0\0WAVE', 'latin1')
  }

  @Get('/error')
  @Tool({ name: 'test_error_handling' })
  error() {
    throw new ConflictError('This tool always fails.')
  }
}

// With `resourceMetadata` an answer takes another way out, so both are tried.
const resourceMetadata = { authorization_servers: ['https://login.example'] }
const endpoints = [
  Scenarios,
  mcpEndpoint({ authorize: false }),
  mcpEndpoint({ authorize: false, prefix: '/oauth/mcp', resourceMetadata }),
]
const app = await Fastify().register(endpointsPlugin, { endpoints })
console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
