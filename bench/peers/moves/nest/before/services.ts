import { Inject, Injectable, NotFoundException, Scope } from '@nestjs/common'
import { REQUEST } from '@nestjs/core'
import { Cron } from '@nestjs/schedule'
import type { Request } from 'express'
import type { NewNote } from './dto.js'

export interface Note extends NewNote {
  id: number
  workspace: string
  author: string
}

@Injectable()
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
    if (!note) throw new NotFoundException(`There is no note ${id}.`)
    return note
  }

  remove(note: Note): void {
    this.notes = this.notes.filter((each) => each !== note)
  }

  @Cron('* * * * * *')
  sweep(): void {
    this.sweeps++
  }
}

@Injectable({ scope: Scope.REQUEST })
export class RequestLabel {
  constructor(@Inject(REQUEST) private readonly request: Request) {}

  get text(): string {
    return `${this.request.method} by ${this.request.headers['x-client']?.toString()}`
  }
}
