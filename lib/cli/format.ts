// Changes the white space of each document, and nothing else.

import { minify, ndjson } from '../index.js';
import { encodeText } from '../input/read.js';
import { toUtf8Json } from '../input/wtf8.js';
import { formatWithComments } from '../write/edit/format-comments.js'; // Loads at first use.
import type { Flags } from './arguments.js';
import { AGAIN, type Input, nameOf } from './input.js';
import { Lines, print } from './output.js';
import { printable } from './printable.js';
import { replaceFile, savedLike } from './replace-file.js';
import { Exit, fail } from './report.js';

const DEFAULT_INDENT = 2;

async function* formatted(input: Input, indent: number | string): AsyncGenerator<Uint8Array> {
  const lines = new Lines();
  if (input.hasComments) {
    lines.add(formatWithComments(await input.whole(), indent, input.limits));
    return yield* lines.take();
  }
  for await (const batch of ndjson.parseStream(input.chunks(), { ...input.limits, as: 'ondemand' }).batches()) {
    for (const document of batch) {
      // A lone surrogate, which only UTF-16 and UTF-32 can hold as it is, becomes an escape.
      lines.add(
        indent === 0 ? minify(document.raw(), AGAIN) : toUtf8Json(encodeText(document.toString(indent)) as Buffer),
      );
    }
    yield* lines.take();
  }
}

/** Names the input if it differs from this text, saved as `--write` would. Neither has to fit in memory. */
async function compare(input: Input, text: AsyncIterable<Uint8Array>): Promise<void> {
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  const [before, after] = [createHash('sha256'), createHash('sha256')];
  input.onChunk = (chunk) => before.update(chunk);
  for await (const piece of savedLike(input, text)) after.update(piece);
  if (before.digest().equals(after.digest())) return;
  fail(Exit.BadInput);
  await print(`${printable(nameOf(input.path))}\n`);
}

export function format(input: Input, { indent, write, check }: Flags): Promise<void> {
  if (!write && !check) return print(formatted(input, indent ?? DEFAULT_INDENT));
  // Indented, the file would no longer be what its name says.
  const text = formatted(input, indent ?? (input.hasLines ? 0 : DEFAULT_INDENT));
  return check ? compare(input, text) : replaceFile(input, text);
}
