export { Idempotent, type IdempotentOptions } from './idempotent.js'
export { idempotency, type IdempotencyOptions } from './options.js'
export { IdempotencyStore, type KeyClaim, type StoredAnswer } from './store.js'
