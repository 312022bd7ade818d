import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

interface Work {
  N: number
  r: number
  p: number
}

/** The hash names its own cost, so raising it leaves stored passwords working. */
export async function hashPassword(password: string, cost = 15): Promise<string> {
  const work = { N: 2 ** cost, r: 8, p: 3 }
  const salt = randomBytes(16).toString('base64')
  const key = await derive(password, salt, work)
  return ['scrypt', work.N, work.r, work.p, salt, key.toString('base64')].join('$')
}

export async function verifyPassword(password: string, hash: string): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = hash.split('$')
  const given = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) })
  return timingSafeEqual(given, Buffer.from(key, 'base64'))
}

function derive(password: string, salt: string, work: Work): Promise<Buffer> {
  const options = { ...work, maxmem: 256 * work.N * work.r }
  return new Promise((resolve, reject) =>
    // Keyboards spell one accented letter in different ways.
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  )
}
