export class ShopError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}
