export { mcpEndpoint, type McpEndpointOptions } from './mcp-endpoint.js'
export type { ResourceMetadata } from './resource-metadata.js'
export { Tool, type ToolHints, type ToolOptions } from './tool-decorator.js'
