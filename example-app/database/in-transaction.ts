import { Service, type FilterContext, type FilterNext, type From } from 'fastify-endpoints'
import { Transaction } from './transaction.js'

/** A filter that begins the request's transaction, so that the handler's binders and stores all work in it. */
@Service({ lifetime: 'scoped' })
export class InTransaction {
  constructor(_transaction: From<Transaction>) {}

  invoke(_context: FilterContext, next: FilterNext) {
    return next()
  }
}
