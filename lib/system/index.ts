export { logEndpoints, type LogEndpointsOptions } from './logs/log-endpoints.js'
export type { LogEntry, LogFilter, LogLevel, LogQuery, LogStats, LogStore } from './logs/log-store.js'
export { MemoryLogStore, type MemoryLogStoreOptions } from './logs/memory-log-store.js'
export { systemEndpoints, type SystemEndpointsOptions } from './system-endpoints.js'
