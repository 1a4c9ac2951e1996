// Changes the white space of each document, and nothing else.

import { minify, ndjson } from '../index.js';
import { encodeText } from '../input/read.js';
import { toUtf8Json } from '../input/wtf8.js';
import { formatWithComments } from '../write/edit/format-comments.js';
import type { Flags } from './arguments.js';
import { type Input, LIMITS } from './input.js';
import { Lines, print } from './output.js';
import { replaceFile } from './replace-file.js';

const DEFAULT_INDENT = 2;

async function* formatted(input: Input, indent: number): AsyncGenerator<Uint8Array> {
  const lines = new Lines();
  if (input.hasComments) {
    lines.add(formatWithComments(await input.whole(), indent, LIMITS));
    return yield* lines.take();
  }
  for await (const batch of ndjson.parseStream(input.chunks(), { ...LIMITS, as: 'ondemand' }).batches()) {
    for (const document of batch) {
      // A lone surrogate, which only UTF-16 and UTF-32 can hold as it is, becomes an escape.
      lines.add(
        indent === 0 ? minify(document.raw(), LIMITS) : toUtf8Json(encodeText(document.toString(indent)) as Buffer),
      );
    }
    yield* lines.take();
  }
}

export function format(input: Input, { indent, write }: Flags): Promise<void> {
  if (!write) return print(formatted(input, indent ?? DEFAULT_INDENT));
  // Indented, the file would no longer be what its name says.
  return replaceFile(input, formatted(input, indent ?? (input.hasLines ? 0 : DEFAULT_INDENT)));
}
