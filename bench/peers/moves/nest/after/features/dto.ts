import { PartialType } from '@nestjs/mapped-types'
import { Type } from 'class-transformer'
import { IsEmail, IsInt, IsOptional, IsString, Length, Max, Min, ValidateNested } from 'class-validator'

export class Reminder {
  @IsEmail()
  email!: string
}

export class NewNote {
  @IsString()
  @Length(3, 40)
  title!: string

  @IsInt()
  @Min(1)
  priority: number = 3

  @IsOptional()
  @ValidateNested({ each: true })
  @Type(() => Reminder)
  reminders?: Reminder[]
}

export class NoteChanges extends PartialType(NewNote) {}

export class NoteQuery {
  @Type(() => Number)
  @IsInt()
  @Max(50)
  limit: number = 10

  @IsOptional()
  @IsString()
  search?: string
}
