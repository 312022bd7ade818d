export class Line {
  /** @pattern ^[A-Z]{3}$ */
  sku!: string
  /**
   * @isInt
   * @minimum 1
   */
  quantity: number = 1
}

export class NewOrder {
  /** @minItems 1 */
  lines!: Line[]
  deliverAt?: Date
}

export class OrderQuery {
  /**
   * @isInt
   * @maximum 50
   */
  limit: number = 10
  sku?: string
}

export interface Order {
  id: number
  shop: string
  buyer: string
  lines: Line[]
  deliverAt?: Date
  note?: string
}

export interface Failure {
  message: string
}
