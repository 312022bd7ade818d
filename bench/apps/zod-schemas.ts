import * as z from 'zod'

export const Greeting = z.object({ message: z.string() })

export const Product = z.object({ id: z.int(), name: z.string(), price: z.number(), inStock: z.boolean() })

export const Products = z.array(Product)

export const NewOrder = z.object({
  title: z.string().min(1).max(100),
  quantity: z.int().min(1).max(1000),
  price: z.number().min(0),
  gift: z.boolean(),
})

export const Order = z.object({
  id: z.int(),
  title: z.string(),
  quantity: z.int(),
  price: z.number(),
  gift: z.boolean(),
})

export const Account = z.object({ id: z.int(), name: z.string(), uses: z.int() })
