// The data and services behind every contender, so that only the frameworks differ.

export interface Shopper {
  id: number
  name: string
  roles: string[]
}

export interface OrderDraft {
  title: string
  quantity: number
  price: number
  gift: boolean
}

export interface Search {
  text: string
  page: number
  size: number
  maxPrice: number
  inStock: boolean
  sort: 'name' | 'price'
}

/** The names of a form's 50 fields. Every second one holds a number. */
export const QUESTIONS = Array.from({ length: 50 }, (_, index) => `question${index}`)

const shoppers = new Map<string, Shopper>([
  ['Bearer member', { id: 1, name: 'member', roles: ['member'] }],
  ['Bearer guest', { id: 2, name: 'guest', roles: [] }],
])

/** A look-up, since checking a signature would cost more than all that is being compared. */
export function shopperOf(authorization: string | undefined): Shopper | undefined {
  return shoppers.get(authorization ?? '')
}

// `cost` is in no response schema: every contender must trim it.
const products = Array.from({ length: 100 }, (_, id) => ({
  id,
  name: `Product number ${id}`,
  price: 5.25 + id,
  inStock: id % 3 > 0,
  cost: 2 + id,
}))

export type StoredProduct = (typeof products)[number]

/** A tenant. */
export interface Store {
  readonly shelves: number
}

const stores = new Map<string, Store>([['north', { shelves: 50 }]])

/** The store that a header names. */
export function storeOf(name: string): Store | undefined {
  return stores.get(name)
}

/** Stands for a transaction. */
export interface Sale {
  order: Shop['order']
  end(isCommitted: boolean): Promise<void>
}

/** The singleton service. */
export class Shop {
  list(): StoredProduct[] {
    return products
  }

  async *feed(): AsyncGenerator<StoredProduct> {
    for (const product of products) yield product
  }

  search({ text, page, size, maxPrice, inStock, sort }: Search): { count: number } {
    return { count: text.length + page + size + maxPrice * 2 + Number(inStock) + sort.length }
  }

  async find(id: number, discounted: boolean): Promise<StoredProduct> {
    const { name, price, inStock, cost } = products[id % products.length]!
    return { id, name, price: discounted ? price / 2 : price, inStock, cost }
  }

  async findIn({ shelves }: Store, id: number): Promise<StoredProduct | undefined> {
    return id < shelves ? products[id] : undefined
  }

  async begin(_store: Store): Promise<Sale> {
    return { order: (draft) => this.order(draft), end: async () => {} }
  }

  async order({
    title,
    quantity,
    price,
    gift,
  }: OrderDraft): Promise<OrderDraft & { id: number; cost: number }> {
    return { id: 7, title, quantity, price, gift, cost: 3 }
  }
}

/** The scoped service. It counts its uses, so an answer shows if an instance was shared. */
export class Visit {
  private uses = 0

  async account({ id, name, roles }: Shopper): Promise<Shopper & { uses: number }> {
    return { id, name, roles, uses: ++this.uses }
  }
}

/** Stands for work on an upload, so that every contender has to produce its bytes. */
export function inspect(bytes: Uint8Array): { count: number } {
  return { count: bytes.length + bytes.at(-1)! }
}

/** Reads a text field and a number field of the form. */
export function score(answers: Record<string, unknown>): { count: number } {
  return { count: (answers.question0 as string).length + (answers.question49 as number) }
}

/** Each item, as `change` gives it. */
export async function* mapped<Item, Changed>(
  items: AsyncIterable<Item>,
  change: (item: Item) => Changed,
): AsyncGenerator<Changed> {
  for await (const item of items) yield change(item)
}
