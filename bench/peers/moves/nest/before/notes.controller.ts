import {
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  Param,
  ParseIntPipe,
  Patch,
  Post,
  Query,
  Version,
} from '@nestjs/common'
import { AnyScope, SignedIn, Workspace, type User } from './auth.js'
import { NewNote, NoteChanges, NoteQuery } from './dto.js'
import { Audited } from './interceptors.js'
import { NoteStore, type Note } from './services.js'

@Controller('notes')
export class NotesController {
  constructor(private readonly store: NoteStore) {}

  @Get()
  list(@Workspace() workspace: string, @Query() { limit, search = '' }: NoteQuery) {
    const found = this.store.all(workspace).filter(({ title }) => title.includes(search))
    return { limit, titles: found.slice(0, limit).map(({ title }) => title) }
  }

  @Get(':id')
  read(@Workspace() workspace: string, @Param('id', ParseIntPipe) id: number): Note {
    return this.store.find(workspace, id)
  }

  @Get(':id')
  @Version('2')
  readTitle(@Workspace() workspace: string, @Param('id', ParseIntPipe) id: number): string {
    return this.store.find(workspace, id).title
  }

  @Post()
  @AnyScope('notes:write', 'admin')
  @Audited('note.create')
  create(@Workspace() workspace: string, @SignedIn() user: User, @Body() draft: NewNote): Note {
    return this.store.add(workspace, user.name, draft)
  }

  @Patch(':id')
  @AnyScope('notes:write', 'admin')
  change(
    @Workspace() workspace: string,
    @Param('id', ParseIntPipe) id: number,
    @Body() { title }: NoteChanges,
  ): Note {
    const note = this.store.find(workspace, id)
    note.title = title ?? note.title
    return note
  }

  @Delete(':id')
  @AnyScope('admin')
  @HttpCode(204)
  remove(@Workspace() workspace: string, @Param('id', ParseIntPipe) id: number): void {
    this.store.remove(this.store.find(workspace, id))
  }
}
