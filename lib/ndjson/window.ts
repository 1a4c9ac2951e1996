import { isSpace } from '../input/bytes.js';
import { type Count, countText, NOTHING, Source } from '../input/source.js';
import { IN_BYTES, Place } from './place.js';
import { ByteQueue } from './queue.js';

/** The part of a stream that has arrived and has not been dealt with, as UTF-8. Offsets count from its start. */
export class Window extends ByteQueue {
  /** Of the start. */
  place: Place = new Place(IN_BYTES, 0);
  /** No more will come. */
  ended = false;
  /** Those of the settings, and `Flag.TrustUtf8` while it applies. */
  flags: number;
  /** The encoding in which some bytes were not valid. In their place the text is not valid UTF-8. */
  misfit: string | undefined = undefined;

  constructor(flags: number) {
    super(true);
    this.flags = flags;
  }

  /** Undefined past the end. */
  at(offset: number): number | undefined {
    return offset < this.size ? this.bytes[this.start + offset] : undefined;
  }

  /** The offset of a byte, or -1. */
  find(byte: number, from: number, to = this.size): number {
    const found = from < to ? this.view(from, to).indexOf(byte) : -1;
    return found < 0 ? found : from + found;
  }

  count(size: number): Count {
    return countText(this.bytes, this.start, this.start + size, NOTHING);
  }

  consume(size: number): void {
    if (size !== 0) this.consumeCounted(this.count(size));
  }

  consumeCounted(text: Count): void {
    this.place = this.place.after(text);
    this.start += text.bytes;
  }

  /** Returns the byte that the window then begins with. */
  skipSpace(): number | undefined {
    const { bytes, start, end } = this;
    let at = start;
    while (at < end && isSpace(bytes[at])) at++;
    this.consume(at - start);
    return this.at(0);
  }

  /** For use at once. */
  source(size: number, record: number | undefined): Source {
    return new Source(this.bytes, this.start, this.start + size, this.flags, this.place.origin(record));
  }
}
