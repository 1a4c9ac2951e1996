// Describes all the documents of some inputs together.
import { minify } from '../../index.js';
import type { Flags } from '../arguments.js';
import { AGAIN, type Input } from '../input.js';
import { print } from '../output.js';
import { framingOf, recordsOf } from '../records.js';
import { Census, EVERY_CHILD } from './census.js';
import { listingOf } from './listing.js';
import { moduleOf } from './schema-text.js';

export class Description {
  private readonly flags: Flags;
  private readonly census = new Census(AGAIN.maxDepth);

  constructor(flags: Flags) {
    this.flags = flags;
  }

  /** What comes before a fault stays counted. */
  async add(input: Input): Promise<void> {
    const chunks = input.hasComments ? [minify(await input.whole(), input.options)] : input.chunks();
    const options = { ...framingOf(input, this.flags), select: EVERY_CHILD };
    await recordsOf(input, options, { walk: this.census }, chunks).forEach(() => {});
  }

  async print(): Promise<void> {
    const root = this.census.finish();
    if (root !== undefined) await print(this.flags.schema ? moduleOf(root) : listingOf(root));
  }
}
