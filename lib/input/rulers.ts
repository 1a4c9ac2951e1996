// Measures decoded text in the bytes of the encoding that it came in.
import { ByteQueue } from '../engine/byte-queue.js';
import { NO_BYTES } from '../engine/bytes.js';
import type { Bytes } from '../engine/host.js';
import { finish, type Steps } from '../engine/steps.js';
import { type Count, IN_UNITS, IN_UTF16, type Ruler } from '../errors/positions.js';
import type { Decoder } from './code-pages.js';
import { createDecoder } from './decoders.js';
import { isAllUtf8 } from './wtf8.js';

const SEARCH_STEP = 4096;

/**
 * The offset of the character that becomes UTF-16 unit number `unit`. If decoding fails before that, the offset of
 * the character at which it fails.
 */
export function* findUnit(bytes: Uint8Array, makeDecoder: () => Decoder, unit: number): Steps<number> {
  const feed = (decoder: Decoder, from: number, to: number): number => {
    try {
      return decoder.write(bytes.subarray(from, to)).length;
    } catch {
      return Number.POSITIVE_INFINITY;
    }
  };
  // A decoder cannot step back. So one finds the place roughly, and a second follows it and then goes byte by byte.
  const scout = makeDecoder();
  const follower = makeDecoder();
  let at = 0;
  let units = 0;
  for (let ahead = feed(scout, 0, SEARCH_STEP); at + SEARCH_STEP < bytes.length; at += SEARCH_STEP) {
    ahead += feed(scout, at + SEARCH_STEP, at + 2 * SEARCH_STEP);
    if (ahead > unit || ahead === Number.POSITIVE_INFINITY || at + 2 * SEARCH_STEP >= bytes.length) break;
    units += feed(follower, at, at + SEARCH_STEP);
    yield;
  }
  let start = at;
  for (; at < bytes.length; at++) {
    const added = feed(follower, at, at + 1);
    if (added === Number.POSITIVE_INFINITY) return start;
    // One byte can both show that the bytes before it were bad and be a character itself.
    if (units + added > unit) return units === unit ? start : at;
    units += added;
    if (added > 0) start = at + 1;
    yield;
  }
  return start;
}

/** No character of any encoding is longer. */
const LONGEST_CHARACTER = 8;

/**
 * Measures text in an encoding whose characters differ in width. It keeps the input's bytes, and decodes them again.
 */
export class DecodingRuler implements Ruler {
  private readonly encoding: string;
  private readonly input = new ByteQueue();
  /** The offset of the first byte that is kept. */
  private offset: number;

  /** `bytes` begin at `offset` of the input. They are not copied. */
  constructor(encoding: string, offset: number, bytes = NO_BYTES) {
    this.encoding = encoding;
    this.offset = offset;
    this.input.bytes = bytes as Bytes;
    this.input.end = bytes.length;
  }

  /** Keeps more of the input, and lets go of what lies before `needed`. */
  add(bytes: Uint8Array, needed: number): void {
    this.input.start += needed - this.offset;
    this.offset = needed;
    this.input.append(bytes);
  }

  size(offset: number, text: Count): number {
    return finish(this.sizeInSteps(offset, text));
  }

  *sizeInSteps(offset: number, text: Count): Steps<number> {
    const { encoding, input } = this;
    const from = offset - this.offset;
    const bytes = input.view(from, Math.min(from + LONGEST_CHARACTER * (text.units + 1), input.size));
    if (encoding === 'utf-8' && text.bytes <= bytes.length && (yield* isAllUtf8(bytes.subarray(0, text.bytes)))) {
      return text.bytes;
    }
    return yield* findUnit(bytes, () => createDecoder(encoding, 'replace'), text.units);
  }

  frozen(): Ruler {
    return new DecodingRuler(this.encoding, this.offset, this.input.view(0, this.input.size));
  }
}

/** The ruler for text that was decoded from this encoding. The arguments are those of `DecodingRuler`. */
export function rulerFor(encoding: string, offset: number, bytes?: Uint8Array): Ruler {
  if (/^(utf-(8|32)|gb|big5|euc|shift|iso-2022)/.test(encoding)) return new DecodingRuler(encoding, offset, bytes);
  return encoding.startsWith('utf-16') ? IN_UTF16 : IN_UNITS;
}
