// Turns chunks of text or bytes, in any encoding, into the UTF-8 of a window.
import { concat, isCutShort, NO_BYTES } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Flag } from '../engine/layout.js';
import { outOfMemory } from '../errors/classes.js';
import { mayBeCompressed, refuseCompressed } from '../errors/compression.js';
import { inputChanged } from '../errors/messages.js';
import { IN_BYTES, IN_UNITS, Place } from '../errors/positions.js';
import type { Decoder } from '../input/code-pages.js';
import { createDecoder, detectStreamEncoding, type Encoding } from '../input/decoders.js';
import type { Settings } from '../input/options.js';
import { DecodingRuler, rulerFor } from '../input/rulers.js';
import { Window } from './window.js';

export type Chunk = string | Uint8Array;

/** A larger chunk is taken in slices. */
const SLICE = 256 << 10;

/** Shorter text is not worth a native call. */
const SHORT_TEXT = 64;

/** The size of U+FFFD in UTF-8. */
const REPLACEMENT_BYTES = 3;
/** How the encodings that have the character U+FFFD write it. */
const WRITTEN_REPLACEMENTS: Record<string, readonly number[]> = {
  'utf-8': [0xef, 0xbf, 0xbd],
  'utf-32le': [0xfd, 0xff, 0, 0],
  'utf-32be': [0, 0, 0xff, 0xfd],
  gb18030: [0x84, 0x31, 0xa4, 0x37],
  gbk: [0x84, 0x31, 0xa4, 0x37],
};

/** Returns the offset of the last byte of each occurrence of the pattern. */
function lastBytesOf(pattern: readonly number[], bytes: Uint8Array): number[] {
  const found: number[] = [];
  const rarest = pattern.findIndex((byte) => byte !== 0);
  for (let at = bytes.indexOf(pattern[rarest]); at >= 0; at = bytes.indexOf(pattern[rarest], at + 1)) {
    if (pattern.every((byte, place) => bytes[at - rarest + place] === byte))
      found.push(at - rarest + pattern.length - 1);
  }
  return found;
}

export class ChunkDecoder {
  readonly window: Window;
  private readonly settings: Settings;
  private held: Chunk = NO_BYTES;
  private heldSize = 0;
  private poured = 0;
  private isLast = false;
  /** The name of the input's encoding. It is undefined until enough bytes have come to tell. */
  private encoding: string | undefined = undefined;
  /**
   * Until the encoding is known, this holds all the bytes so far. After that it holds the last few that were decoded.
   */
  private recent: Uint8Array = NO_BYTES;
  private decoder: Decoder | undefined = undefined;
  private ruler: DecodingRuler | undefined = undefined;
  private highSurrogate = '';

  constructor(settings: Settings, window = new Window(settings.flags)) {
    this.window = window;
    this.settings = settings;
  }

  /** Whether the last chunk has been copied, so that its source may reuse it. */
  get isEmpty(): boolean {
    return this.poured === this.heldSize;
  }

  /** Whether ASCII in such a chunk would reach the window as it is, and leave no trace here. */
  keepsAscii(chunk: Chunk): boolean {
    if (this.encoding !== 'utf-8' || this.highSurrogate !== '') return false;
    return typeof chunk === 'string' ? this.window.place.ruler === IN_UNITS : this.decoder === undefined;
  }

  hold(chunk: Chunk): void {
    this.held = chunk;
    this.heldSize = chunk.length;
    this.poured = 0;
  }

  /** Notes that no chunk follows the one that is held. */
  finish(): void {
    this.isLast = true;
  }

  /** The source has failed, so bytes that were kept to tell the encoding are all that there will be. */
  fail(): void {
    if (this.encoding === undefined && this.recent.length !== 0) this.recognise(this.recent, true);
    this.window.failed = true;
  }

  /** Moves what is held into the window, until that has `wanted` bytes. */
  pour(wanted: number): void {
    const { held, window } = this;
    while (!this.isEmpty && window.size < wanted) {
      if (typeof held !== 'string' && isCutShort(held, this.heldSize)) throw inputChanged();
      const from = this.poured;
      this.poured = Math.min(from + SLICE, this.heldSize);
      if (typeof held === 'string') this.addString(held.slice(from, this.poured));
      else this.addBytes(held.length <= SLICE ? held : held.subarray(from, this.poured));
    }
    if (this.isEmpty) this.held = NO_BYTES;
    if (this.isEmpty && this.isLast && !window.ended) this.end();
  }

  /** Sets up decoding for bytes whose encoding is known, and that begin at `offset` of the input. */
  begin({ name }: Encoding, offset: number): void {
    const { window } = this;
    this.encoding = name;
    window.place = new Place(IN_BYTES, offset);
    if (name === 'utf-8' && !this.settings.replaceInvalid) return;
    this.decoder = createDecoder(name, 'replace');
    const ruler = rulerFor(name, offset);
    if (ruler instanceof DecodingRuler) this.ruler = ruler;
    window.place = new Place(ruler, offset);
    if (/^utf-(16|32)/.test(name)) window.flags |= Flag.TrustUtf8;
  }

  private addString(text: string): void {
    const { window } = this;
    if (this.encoding === undefined && this.recent.length !== 0) this.recognise(this.recent, true);
    let mark = 0;
    if (this.encoding === undefined) {
      mark = text.charCodeAt(0) === 0xfeff ? 1 : 0;
      this.encoding = 'utf-8';
      // Bytes among strings are UTF-8.
      this.decoder = createDecoder('utf-8', 'replace');
      window.place = new Place(IN_UNITS, mark);
      window.flags |= Flag.TrustUtf8;
    }
    if (this.keepsAscii(text) && this.addShortAscii(text)) return;
    const all = this.highSurrogate + text.slice(mark);
    const whole = all.length - ((all.charCodeAt(all.length - 1) & 0xfc00) === 0xd800 ? 1 : 0);
    this.highSurrogate = all.slice(whole);
    const added = this.encode(all.slice(0, whole));
    this.ruler?.add(added, window.firstNeeded.offset);
  }

  /** Copies short ASCII text into the window. Returns false for any other text. */
  private addShortAscii(text: string): boolean {
    const { window } = this;
    if (text.length > SHORT_TEXT) return false;
    window.reserve(text.length);
    const { bytes, end } = window;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit >= 0x80) return false;
      bytes[end + at] = unit;
    }
    window.end += text.length;
    return true;
  }

  private addBytes(bytes: Uint8Array): void {
    if (this.highSurrogate !== '') this.addHighSurrogate();
    if (this.encoding === undefined) {
      this.recognise(this.recent.length === 0 ? bytes : concat([this.recent, bytes]), false);
    } else if (this.decoder === undefined) {
      this.window.append(bytes);
    } else {
      this.decode(bytes, this.decoder);
    }
  }

  private addHighSurrogate(): void {
    this.encode(this.highSurrogate);
    this.highSurrogate = '';
  }

  /** Goes on with the first bytes if they show what the input is, and otherwise keeps them. */
  private recognise(head: Uint8Array, isAll: boolean): void {
    this.recent = NO_BYTES;
    refuseCompressed(head);
    const mustWait = !isAll && mayBeCompressed(head);
    const encoding = mustWait ? undefined : detectStreamEncoding(head, this.settings.encoding, isAll);
    if (encoding === undefined) {
      this.recent = Uint8Array.from(head);
      return;
    }
    this.begin(encoding, encoding.mark);
    this.addBytes(head.subarray(encoding.mark));
  }

  private decode(bytes: Uint8Array, decoder: Decoder): void {
    const { window, recent, encoding = '' } = this;
    this.ruler?.add(bytes, window.firstNeeded.offset);
    this.recent = concat([recent, bytes.subarray(-3)]).subarray(-3);
    if (encoding === 'utf-8' && (recent.at(-1) ?? 0) < 0x80 && core.isUtf8(bytes)) {
      window.append(bytes);
      return;
    }
    if (this.settings.replaceInvalid || encoding.startsWith('utf-16')) {
      this.encode(decoder.write(bytes));
      return;
    }
    // Where the input itself has U+FFFD, the last byte of that is decoded alone. Any other U+FFFD stands for bad bytes.
    const written = WRITTEN_REPLACEMENTS[encoding] ?? [];
    const before = recent.subarray(1 - written.length);
    let done = 0;
    for (const at of written.length === 0 ? [] : lastBytesOf(written, concat([before, bytes]))) {
      const last = at - before.length;
      this.spoil(this.encode(decoder.write(bytes.subarray(done, last))));
      done = last + 1;
      this.spoil(this.encode(decoder.write(bytes.subarray(last, done))).subarray(0, -REPLACEMENT_BYTES));
    }
    this.spoil(this.encode(decoder.write(bytes.subarray(done))));
  }

  /** Makes each U+FFFD invalid, so that the record it is in is a bad one. It still counts as one character. */
  private spoil(text: Bytes): void {
    for (const at of lastBytesOf(WRITTEN_REPLACEMENTS['utf-8'], text)) {
      text[at + 1 - REPLACEMENT_BYTES] = 0xc0;
      this.window.flags &= ~Flag.TrustUtf8;
      this.window.misfit = this.encoding;
    }
  }

  /** Appends text to the window as UTF-8, and returns the bytes that it has added. */
  private encode(text: string): Bytes {
    const { window } = this;
    window.reserve(3 * text.length + 128);
    const size = core.encode(text, window.bytes, window.end);
    if (size < 0) throw outOfMemory();
    window.end += size;
    return window.view(window.size - size, window.size);
  }

  private end(): void {
    if (this.encoding === undefined) this.recognise(this.recent, true);
    this.addHighSurrogate();
    const rest = this.encode(this.decoder?.end() ?? '');
    if (!this.settings.replaceInvalid) this.spoil(rest);
    this.window.ended = true;
  }
}
