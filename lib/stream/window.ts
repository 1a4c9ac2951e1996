import { ByteQueue } from '../engine/byte-queue.js';
import { type Count, countText, IN_BYTES, NOTHING, Place } from '../errors/positions.js';

/** The part of a stream that has arrived and has not been dealt with, as UTF-8. Offsets count from its start. */
export class Window extends ByteQueue {
  /** Where the start of the window is in the input. */
  place: Place = new Place(IN_BYTES, 0);
  /** Whether the input has ended, so that no more will come. */
  ended = false;
  /** Whether no more will come because the source has failed. The last record may then be cut off. */
  failed = false;
  /** The bytes of UTF-8 that have left the window. */
  passed = 0;
  /** The flags of the settings, and `Flag.TrustUtf8` while it applies. */
  flags: number;
  /** The encoding in which some bytes were not valid. In their place the text is not valid UTF-8. */
  misfit: string | undefined = undefined;

  constructor(flags: number) {
    super();
    this.recycles = true;
    this.flags = flags;
  }

  get isOver(): boolean {
    return this.ended || this.failed;
  }

  /** The first place whose position may still be asked for. */
  get firstNeeded(): Place {
    return this.place;
  }

  /** Returns the byte at an offset, or undefined past the end. */
  at(offset: number): number | undefined {
    return offset < this.size ? this.bytes[this.start + offset] : undefined;
  }

  /** Returns the offset of the first such byte in a range, or -1 if there is none. */
  find(byte: number, from: number, to = this.size): number {
    const found = from < to ? this.view(from, to).indexOf(byte) : -1;
    return found < 0 ? found : from + found;
  }

  count(size: number): Count {
    return countText(this.bytes, this.start, this.start + size, NOTHING);
  }

  placeAt(offset: number): Place {
    return this.place.after(this.count(offset));
  }

  consume(size: number): void {
    if (size !== 0) this.consumeCounted(this.count(size));
  }

  consumeCounted(text: Count): void {
    this.bypass(text);
    this.start += text.bytes;
  }

  /** Counts text that has been read without ever being in the window. */
  bypass(text: Count): void {
    this.place = this.place.after(text);
    this.passed += text.bytes;
  }
}
