import type { AddressInfo } from 'node:net'
import express, { type NextFunction, type Request, type Response } from 'express'
import { ValidateError } from 'tsoa'
import { RegisterRoutes } from './generated/routes.js'

const app = express()
app.use(express.json())
app.use((request, response, next) => {
  Object.assign(request, { shop: request.header('x-shop')?.toLowerCase() ?? 'main' })
  const json = response.json.bind(response)
  response.json = (data: unknown) => json(response.statusCode < 300 ? { ok: true, data } : data)
  next()
})
RegisterRoutes(app)
app.use((error: Error & { status?: number }, _request: Request, response: Response, _next: NextFunction) => {
  if (error instanceof ValidateError)
    response.status(422).json({ message: 'Invalid request', fields: error.fields })
  else response.status(error.status ?? 500).json({ message: error.message })
})
const server = app.listen(0, '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
)
