// Generated and edited documents through every API and option, against JSON.parse.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { withInput } from '../../support/assert.mjs';
import { Random } from '../../support/random.mjs';
import { DocumentCases } from './documents.mjs';
import { StreamCases } from './streams.mjs';

/** Each round has one schema of another library, one asynchronous call and one asynchronous stream, and this many times the rest. */
const ROUND = { documents: 100, schemas: 2, inChunks: 3, streams: 4 };

export class Differential {
  documents = 0;
  valid = 0;
  /** Documents by API. */
  counts = new Map();
  #folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
  #whole;
  #streams;

  constructor(seed) {
    const tally = (name, valid) => {
      this.documents++;
      if (valid) this.valid++;
      this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
    };
    const parts = [new Random(seed), join(this.#folder, 'input'), tally];
    this.#whole = new DocumentCases(...parts);
    this.#streams = new StreamCases(...parts);
  }

  /** Some 600 documents. Throws at the first difference, with the input. */
  async round() {
    let cases = this.#whole;
    try {
      for (let count = 0; count < ROUND.documents; count++) cases.synchronous();
      for (let count = 0; count < ROUND.schemas; count++) cases.withSchema();
      cases.withForeignSchema();
      for (let count = 0; count < ROUND.inChunks; count++) await cases.inChunks();
      await cases.asynchronous();
      cases = this.#streams;
      for (let count = 0; count < ROUND.streams; count++) cases.synchronous();
      await cases.asynchronous();
    } catch (error) {
      const { api, options, input } = cases.current;
      withInput(`${api} ${inspect(options, { breakLength: Infinity })}`, input, () => {
        throw error;
      });
    }
  }

  close() {
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
