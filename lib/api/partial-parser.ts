import type { PartialOptions } from '../events/options.js';
import { newPushes, type Pushes } from '../events/pushes.js'; // Loads at first use.
import type { Input, Parsed } from '../input/options.js';

/** A value of which any member, at any depth, may not have come yet. A date is text until its schema is applied. */
export type DeepPartial<T> = unknown extends T
  ? T
  : T extends readonly unknown[]
    ? { [Place in keyof T]: DeepPartial<T[Place]> }
    : T extends Date
      ? T | string
      : T extends object
        ? { [Key in keyof T]?: DeepPartial<T[Key]> }
        : T;

/** Builds a document's value from the chunks that you push. It is the synchronous form of `parsePartial`. */
export class PartialParser<T = Parsed> {
  readonly #pushes: Pushes;

  /** The options are those of `parsePartial`. */
  constructor(options?: PartialOptions<T>) {
    this.#pushes = newPushes(options);
  }

  /** Gives the value so far, whose containers are the same objects each time. After a fault, every call throws it. */
  push(chunk: Input): DeepPartial<T> | undefined {
    return this.#pushes.push(chunk) as DeepPartial<T> | undefined;
  }

  /** Gives the whole value, after the schema. It throws `TRUNCATED` if the document is not complete. */
  end(): T {
    return this.#pushes.end() as T;
  }
}
