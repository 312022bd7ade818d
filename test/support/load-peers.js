// Imported before a TypeScript loader is. Node 20 asks the loader's thread about every file, which doubles their cost.
import 'fastify'
import 'zod'
