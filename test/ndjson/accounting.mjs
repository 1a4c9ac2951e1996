// Shows that every byte of a stream is in a record, in an error, or a separator.
import { ndjson } from 'skimjson';
import { expect } from 'vitest';

/** Reads with `open(options)`, and returns each record and error with the range of bytes that it claims. */
export async function claims(open, options) {
  const seen = [];
  const onError = (error) => seen.push({ error, start: error.start, length: error.length });
  for await (const { value, offset, length } of open({ ...options, locate: true, onError })) {
    seen.push({ value, start: offset, length });
  }
  return seen;
}

export const claimsOf = (bytes, options) => claims((given) => ndjson.parse(bytes, given), options);

const SEPARATORS = { comma: ',', 'json-seq': '\x1e' };

export function assertAccounted(bytes, seen, { format } = {}) {
  const gap = new RegExp(`^([ \\t\\r\\n${SEPARATORS[format] ?? ''}]|\xef\xbb\xbf)*$`);
  let end = 0;
  for (const { error, start, length } of [...seen, { start: bytes.length, length: 1 }]) {
    if (!(start >= end && length > 0)) throw new Error(`${length} bytes at ${start} are claimed, after ${end}`);
    const between = bytes.toString('latin1', end, start);
    if (!gap.test(between)) throw new Error(`Nothing claims ${JSON.stringify(between)} at ${end}`);
    end = start + length;
    if (error && length < 1024) expect(error.text).toBe(bytes.toString('utf8', start, end));
  }
}
