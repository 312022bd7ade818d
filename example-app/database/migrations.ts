/** Each entry runs once in each database. Never change one that has been released: add another, and edit tables.ts. */
export const migrations: string[][] = [
  [
    `create table settings (
      name text primary key,
      value text not null
    )`,
    `create table users (
      id uuid primary key default gen_random_uuid(),
      email text not null unique,
      password_hash text not null,
      roles text[] not null default '{}',
      created_at timestamptz not null default now()
    )`,
    `create table todos (
      id bigint primary key generated always as identity,
      owner_id uuid not null references users on delete cascade,
      title text not null,
      done boolean not null default false,
      due_date date,
      created_at timestamptz not null default now(),
      updated_at timestamptz not null default now()
    )`,
    `create index on todos (owner_id, id)`,
    `create table attachments (
      id bigint primary key generated always as identity,
      todo_id bigint not null references todos on delete cascade,
      name text not null,
      type text not null,
      size integer not null,
      content bytea not null,
      created_at timestamptz not null default now()
    )`,
    `create index on attachments (todo_id)`,
    `create table imports (
      id uuid primary key default gen_random_uuid(),
      owner_id uuid not null references users on delete cascade,
      status text not null default 'queued',
      todos jsonb not null,
      total integer not null,
      imported integer not null default 0,
      error text,
      created_at timestamptz not null default now(),
      updated_at timestamptz not null default now()
    )`,
    `create index on imports (updated_at) where status in ('queued', 'running')`,
  ],
  [
    `create table idempotency_keys (
      key text primary key,
      fingerprint text not null,
      status integer not null,
      headers jsonb not null,
      body bytea not null,
      expires_at timestamptz not null
    )`,
    `create index on idempotency_keys (expires_at)`,
  ],
]
