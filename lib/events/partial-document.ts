// Reads one document from chunks that are pushed to it. The chunks of a language model are a few bytes each, so the cost
// of a chunk is all that counts.
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Wanted } from '../engine/layout.js';
import type { Work } from '../engine/steps.js';
import type { Settings } from '../input/options.js';
import { checkSize } from '../input/read.js';
import { NoResult } from '../stream/chunk-pump.js';
import { type Chunk, ChunkDecoder } from '../stream/decoder.js';
import { KeepingWindow } from './keeping-window.js';
import type { PartialSettings } from './options.js';
import { PartialValue } from './partial-value.js';
import { Preamble } from './preamble.js';
import { EventReader, PIECE_BYTES } from './reader.js';
import { readKept } from './whole-value.js'; // Loads at first use.

const EVERYTHING = Wanted.Keys | Wanted.Values | Wanted.Parts | Wanted.OpenString;

/** A longer chunk repays a call of the core. Set by the model's answer of the benchmark. */
const LONGEST_PLAIN = 128;

/** Whether a chunk is short, and all ASCII that stands for itself in a string. */
function isPlainText(chunk: Chunk): boolean {
  if (chunk.length === 0 || chunk.length > LONGEST_PLAIN) return false;
  for (let at = 0; at < chunk.length; at++) {
    const unit = typeof chunk === 'string' ? chunk.charCodeAt(at) : chunk[at];
    if (unit < Byte.Space || unit >= 0x80 || unit === Byte.Quote || unit === Byte.Backslash) return false;
  }
  return true;
}

export class PartialDocument {
  readonly settings: Settings;
  readonly partial: PartialValue;
  private readonly skipsSurroundings: boolean;
  private readonly decoder: ChunkDecoder;
  private readonly reader: EventReader;
  /** It is there while the document has not begun, if surroundings are skipped. */
  private preamble: Preamble | undefined;
  /** A schema is applied to the text, which this keeps until then. */
  private keeping: KeepingWindow | undefined;

  constructor({ settings, skipsSurroundings }: PartialSettings) {
    this.settings = settings;
    this.skipsSurroundings = skipsSurroundings;
    this.keeping = settings.schema === undefined ? undefined : new KeepingWindow(settings.flags);
    this.decoder = new ChunkDecoder(settings, this.keeping);
    const { window } = this.decoder;
    const partial = new PartialValue(window, settings.flags);
    this.partial = partial;
    this.reader = new EventReader(window, settings, EVERYTHING, (events) => partial.take(events));
    this.preamble = skipsSurroundings ? new Preamble(window) : undefined;
    if (!skipsSurroundings) this.keeping?.keep();
  }

  /** Whether the value is whole, and has a schema that has not been applied. */
  get awaitsSchema(): boolean {
    return this.keeping !== undefined && this.reader.hasEnded;
  }

  /** Reads a chunk, or without one the end of the input. After a fault, `partial` has all that came before it. */
  read(chunk: Chunk | undefined): void {
    const { decoder } = this;
    if (this.isDone || (chunk !== undefined && this.extendsString(chunk))) return;
    if (chunk === undefined) decoder.finish();
    else decoder.hold(chunk);
    const { window } = decoder;
    const { maxBytes } = this.settings;
    do {
      decoder.pour(window.size + PIECE_BYTES);
      // What follows the document may not count, and only reading shows where that begins.
      if (!this.skipsSurroundings) checkSize(window.passed + window.size, maxBytes);
      if (this.hasBegun()) while (!this.isDone && this.reader.step() !== NoResult.Hungry);
      if (this.skipsSurroundings) checkSize(window.passed + (this.isDone ? 0 : window.size), maxBytes);
    } while (!decoder.isEmpty && !this.isDone);
  }

  /** Gives what the schema makes of the document. */
  applySchema(canWait: boolean): Work<unknown> {
    const source = (this.keeping as KeepingWindow).takeKept();
    this.keeping = undefined;
    this.partial.release();
    return readKept(source, this.settings, canWait);
  }

  /** Lets go of the value and its text, which may fill the heap. No chunk may follow. */
  release(): void {
    this.keeping?.takeKept();
    this.partial.release();
  }

  /** Whether the rest of the input is ignored. */
  private get isDone(): boolean {
    return this.skipsSurroundings && this.reader.hasEnded;
  }

  private hasBegun(): boolean {
    if (this.preamble?.pass()) {
      this.preamble = undefined;
      this.keeping?.keep();
    }
    return this.preamble === undefined;
  }

  /** Most chunks of an answer are plain text in the middle of a string. There is nothing in those to scan. */
  private extendsString(chunk: Chunk): boolean {
    const { partial, decoder } = this;
    const { window } = decoder;
    if (!partial.isInString || window.size !== 0 || this.keeping !== undefined) return false;
    if (!isPlainText(chunk) || !decoder.keepsAscii(chunk)) return false;
    const size = chunk.length;
    checkSize(window.passed + size, this.settings.maxBytes);
    window.bypass({ bytes: size, units: size, lineFeeds: 0, column: size });
    partial.extend(typeof chunk === 'string' ? chunk : (core.latin1(chunk, 0, size) as string), false);
    return true;
  }
}
