import { NotFoundError, Service, type HttpContext } from 'fastify-endpoints'
import type { NewNote } from './dto.js'

export interface Note extends NewNote {
  id: number
  workspace: string
  author: string
}

@Service()
export class NoteStore {
  private notes: Note[] = []
  private lastId = 0
  sweeps = 0

  add(workspace: string, author: string, draft: NewNote): Note {
    const note = Object.assign({ id: ++this.lastId, workspace, author }, draft)
    this.notes.push(note)
    return note
  }

  all(workspace: string): Note[] {
    return this.notes.filter((note) => note.workspace === workspace)
  }

  find(workspace: string, id: number): Note {
    const note = this.all(workspace).find((each) => each.id === id)
    if (!note) throw new NotFoundError(`There is no note ${id}.`)
    return note
  }

  remove(note: Note): void {
    this.notes = this.notes.filter((each) => each !== note)
  }

  sweep(): void {
    this.sweeps++
  }
}

@Service({ lifetime: 'scoped' })
export class RequestLabel {
  constructor(private readonly context: HttpContext) {}

  get text(): string {
    const { request } = this.context
    return `${request.method} by ${request.headers['x-client']?.toString()}`
  }
}
