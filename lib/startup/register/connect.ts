import type { IncomingMessage, Server } from 'node:http'
import type { Socket } from 'node:net'
import type { FastifyInstance } from 'fastify'
import { relyOn } from '../../diagnostics/changed-dependency.js'
import { ServerResponse } from '../../model/node-http.js'
import { forEachServer } from './servers.js'

/** Lets CONNECT requests reach the router. Node gives them to the server's `connect` event instead. */
export function routeConnectRequests(app: FastifyInstance): void {
  relyOn(`Node ${process.version}`, 'has assignSocket', () => 'assignSocket' in ServerResponse.prototype)
  if (!app.supportedMethods.includes('CONNECT')) app.addHttpMethod('CONNECT')
  forEachServer(app, (server) => listenForConnect(server, app))
}

function listenForConnect(server: Server, app: FastifyInstance): void {
  server.on('connect', (request: IncomingMessage, socket: Socket | ServerResponse, head?: Buffer) => {
    // A tunnel to `host:port` belongs to the app's own listener, if it has one.
    if (!request.url?.startsWith('/') && server.listenerCount('connect') > 1) return
    // Over HTTP/2 a tunnel has no URL, and the router would throw. HTTP/1 gives `host:port` as the URL.
    request.url ??= String(request.headers[':authority'])
    // HTTP/2 brings a response of its own.
    if (!head) return app.routing(request, socket as ServerResponse)
    answerOn(socket as Socket, head, request, app)
  })
}

function answerOn(socket: Socket, head: Buffer, request: IncomingMessage, app: FastifyInstance): void {
  // Node has taken its own listeners off this socket.
  socket.on('error', () => socket.destroy())
  socket.unshift(head)
  const response = new ServerResponse(request)
  response.shouldKeepAlive = false
  response.assignSocket(socket)
  socket.on('drain', () => response.emit('drain'))
  response.on('finish', () => socket.destroySoon())
  app.routing(request, response)
}
