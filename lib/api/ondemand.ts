import { type Maker, readAsync } from '../async/read.js';
import { type IndexDocument, indexSource, indexWhole, sameSource } from '../document/index-document.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { openInput } from '../document/key-options.js';
import { hasPages, WARM_BYTES } from '../document/paging.js';
import { Reused, SHARED_BYTES, slab } from '../engine/memory.js';
import { type Input, type Options, readOptionsWithoutSchema, type Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import type { Owner } from '../values/abstract-document.js';

// Fresh memory costs more than the scan that fills it, and most documents are done with before the next is parsed.
// So the latest one borrows these buffers. If it is read after it has lost them, it scans its input once more.
const lender: Owner = { turn: 0 };
const lentIndex = new Reused(WARM_BYTES);
const lentText = new Reused(SHARED_BYTES / 4);

/**
 * Checks and indexes a document, and returns its root. Values are decoded when they are asked for.
 * The document borrows the input's bytes, so do not change them while it is in use.
 */
export function parse<T = unknown>(input: Input, options?: Options): JsonValue<T> {
  const settings = readOptionsWithoutSchema(options);
  lender.turn++;
  const source = openInput(input, settings, lentText);
  return rootValue(typeof input === 'string' ? indexString(input, source, settings) : indexBytes(source, settings));
}

function indexBytes(source: Source, settings: Settings): IndexDocument {
  // Pages take too little memory to be worth a second scan.
  if (hasPages(source, lentIndex)) return indexSource(source, settings, slab);
  const document = indexWhole(source, settings, lentIndex, lender);
  document.reopen = sameSource;
  return document;
}

/** The bytes of a string are lent too, so a document that has lost them encodes it again. */
function indexString(text: string, source: Source, settings: Settings): IndexDocument {
  const document = indexSource(source, settings, lentIndex, lender);
  document.reopen = () => openInput(text, settings, slab);
  return document;
}

export const ON_DEMAND_MAKER: Maker<IndexDocument> = {
  now: (source, settings) => indexSource(source, settings, slab),
  *scan(scanned) {
    return { result: yield* scanned.index(scanned.source.flags) };
  },
};

/** Like `ondemand.parse`, without blocking the event loop. The document borrows the input's bytes from this call on. */
export async function parseAsync<T = unknown>(input: Input, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await readAsync(input, readOptionsWithoutSchema(options), ON_DEMAND_MAKER));
}
