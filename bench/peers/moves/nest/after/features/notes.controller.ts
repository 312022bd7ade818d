import {
  Delete,
  EndpointGroup,
  FromBody,
  FromQuery,
  Get,
  Patch,
  Post,
  Results,
  type From,
  type Principal,
} from 'fastify-endpoints'
import { AnyScope, type Workspace } from './auth.js'
import { NewNote, NoteChanges, NoteQuery } from './dto.js'
import { Audited } from './filters.js'
import { v1, v2 } from './groups.js'
import { NoteStore, type Note } from './services.js'

@EndpointGroup({ parent: v1, prefix: 'notes' })
export class NotesController {
  constructor(private readonly store: NoteStore) {}

  @Get()
  list(workspace: From<Workspace>, @FromQuery() { limit, search = '' }: NoteQuery) {
    const found = this.store.all(workspace).filter(({ title }) => title.includes(search.trim()))
    return { limit, titles: found.slice(0, limit).map(({ title }) => title) }
  }

  @Get(':id')
  read(workspace: From<Workspace>, /** @isInt */ id: number): Note {
    return this.store.find(workspace, id)
  }

  @Post()
  @AnyScope('notes:write', 'admin')
  @Audited('note.create')
  create(workspace: From<Workspace>, user: Principal, @FromBody() draft: NewNote): Results.Json<Note, 201> {
    return Results.json(this.store.add(workspace, user.name, draft), 201)
  }

  @Patch(':id')
  @AnyScope('notes:write', 'admin')
  change(workspace: From<Workspace>, /** @isInt */ id: number, @FromBody() { title }: NoteChanges): Note {
    const note = this.store.find(workspace, id)
    note.title = title ?? note.title
    return note
  }

  @Delete(':id')
  @AnyScope('admin')
  remove(workspace: From<Workspace>, /** @isInt */ id: number): void {
    this.store.remove(this.store.find(workspace, id))
  }
}

@EndpointGroup({ parent: v2, prefix: 'notes' })
export class NotesControllerV2 {
  constructor(private readonly store: NoteStore) {}

  @Get(':id')
  readTitle(workspace: From<Workspace>, /** @isInt */ id: number): Results.Json<string> {
    return Results.json(this.store.find(workspace, id).title)
  }
}
