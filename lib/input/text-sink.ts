// Puts a long text together outside the heap. A string that grew piece by piece would take 32 bytes of heap for each
// piece, and its whole size once more when it is first read.
import { concat } from '../engine/bytes.js';
import type { Bytes } from '../engine/host.js';
import { tooLargeForEngine } from '../errors/classes.js';
import { encodeText } from './read.js';
import { decodeWtf8 } from './wtf8.js';

const PIECE_LENGTH = 1 << 16;
/** No engine has longer strings. */
const MOST_LENGTH = 2 ** 30;

export class TextSink {
  private readonly pieces: Uint8Array[] = [];
  private readonly mostLength: number;
  private length = 0;
  private rest = '';

  /** `result` says which of the two will be asked for. Only a string has a greatest length. */
  constructor(result: 'text' | 'bytes' = 'text') {
    this.mostLength = result === 'text' ? MOST_LENGTH : Number.POSITIVE_INFINITY;
  }

  /** Adds some text, which must not end between the halves of a surrogate pair. */
  add(text: string): void {
    if (this.rest.length + text.length > PIECE_LENGTH) this.setAside(this.rest);
    if (text.length > PIECE_LENGTH) this.setAside(text);
    else this.rest += text;
  }

  text(): string {
    return this.pieces.length === 0 ? this.rest : decodeWtf8(this.bytes());
  }

  /** The text as WTF-8. */
  bytes(): Bytes {
    this.setAside(this.rest);
    return concat(this.pieces);
  }

  private setAside(text: string): void {
    this.length += text.length;
    if (this.length > this.mostLength) throw tooLargeForEngine('a string');
    this.pieces.push(encodeText(text));
    this.rest = '';
  }
}
