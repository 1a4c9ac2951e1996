// What a `PartialParser` does: it hands each chunk to a partial document, and remembers how that has ended.
import { finish } from '../engine/steps.js';
import { checkInput } from '../input/read.js';
import type { Chunk } from '../stream/decoder.js';
import { readPartialOptions } from './options.js';
import { PartialDocument } from './partial-document.js';

export class Pushes {
  private readonly document: PartialDocument;
  private outcome: { readonly value: unknown } | { readonly error: unknown } | undefined = undefined;

  constructor(options: unknown) {
    this.document = new PartialDocument(readPartialOptions(options));
  }

  push(chunk: unknown): unknown {
    const checked = checkInput(chunk, 'the chunk');
    if (this.outcome === undefined) return this.read(checked);
    throw 'error' in this.outcome ? this.outcome.error : new TypeError('Expected no chunk after end()');
  }

  end(): unknown {
    this.outcome ??= { value: this.read(undefined) };
    if ('error' in this.outcome) throw this.outcome.error;
    return this.outcome.value;
  }

  private read(chunk: Chunk | undefined): unknown {
    const { document } = this;
    try {
      if (document.settings.signal?.aborted) throw document.settings.signal.reason;
      document.read(chunk);
      return chunk === undefined && document.awaitsSchema
        ? finish(document.applySchema(false))
        : document.partial.value;
    } catch (error) {
      this.outcome = { error };
      document.release();
      throw error;
    }
  }
}

export function newPushes(options: unknown): Pushes {
  return new Pushes(options);
}
