import { toHex } from './hex.js';

/** A piece of a stream of data: as quoted text if it is that, and otherwise as hex. */
export function preview(data: Uint8Array): string {
  const text = new TextDecoder().decode(data);
  // A piece may begin and end inside a character, but more faults than that mean that it is not text.
  const isText = !/[\ufffd]|[^\P{Cc}\t\r\n]/u.test(text.replace(/^\ufffd{1,3}|\ufffd$/g, '')) && /[^\ufffd]/.test(text);
  return isText ? `"${text}"` : toHex(data);
}
