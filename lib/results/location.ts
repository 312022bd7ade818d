import { percentEncode, type ResultHeaders } from '../model/http-result.js'

// Whatever a URL cannot hold, a backslash included: browsers read that as a slash.
const UNSAFE_IN_URL = /(?:[^\w!#$%&'()*+,./:;=?@[\]~-]|%(?![\da-f]{2}))+/gi
// Most URLs need no escaping, and testing for that is far cheaper than a replace that finds nothing.
const PLAIN_URL = /^[\w./:-]*$/

/** The `Location` header of a result, percent-encoded where it has to be. */
export function locationHeader(location: string | URL): ResultHeaders {
  const url = String(location)
  if (location == null || url === '[object Object]') {
    throw new TypeError(`A result's location must be text or a URL, not ${url}. It comes before the body.`)
  }
  return { location: PLAIN_URL.test(url) ? url : url.replace(UNSAFE_IN_URL, percentEncode) }
}
