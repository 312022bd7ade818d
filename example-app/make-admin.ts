// Gives the admin role to an account. It takes access to the database, so no request can make the first admin.
import { openDatabase } from './database/open-database.js'
import { Session } from './database/session.js'
import { UserStore } from './features/accounts/user-store.js'

async function makeAdmin(email: string | undefined) {
  if (!email) throw new Error('Give the email address of an account.')
  const database = await openDatabase()
  try {
    const users = new UserStore(new Session(database))
    const user = await users.findByEmail(email)
    if (!user) throw new Error(`No account has the address ${email}. Sign up first.`)
    await users.setRoles(user.id, [...user.roles, 'admin'])
    console.log(`${user.email} is an admin.`)
  } finally {
    await database.close()
  }
}

await makeAdmin(process.argv[2]).catch((error: Error) => {
  console.error(error.message)
  process.exitCode = 1
})
