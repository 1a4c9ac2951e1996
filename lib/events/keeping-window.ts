import { ByteQueue } from '../engine/byte-queue.js';
import type { Count, Place } from '../errors/positions.js';
import { Source } from '../input/source.js';
import { Window } from '../stream/window.js';

/** A window that can keep the text that leaves it. */
export class KeepingWindow extends Window {
  private kept: ByteQueue | undefined = undefined;
  /** Where the kept text begins, once there is some. */
  private origin: Place | undefined = undefined;

  override get firstNeeded(): Place {
    return this.origin ?? this.place;
  }

  keep(): void {
    this.kept = new ByteQueue();
  }

  /** Gives what has left since `keep`, and keeps no more. */
  takeKept(): Source {
    const { bytes, start, end } = this.kept ?? new ByteQueue();
    const source = new Source(bytes, start, end, this.flags, this.firstNeeded.frozen());
    this.kept = this.origin = undefined;
    return source;
  }

  override consumeCounted(text: Count): void {
    if (this.kept !== undefined) {
      this.origin ??= this.place;
      this.kept.append(this.view(0, text.bytes));
    }
    super.consumeCounted(text);
  }
}
