// Puts one input to one API that reads a whole document, and compares the outcome with the model of its options.
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { dom, ondemand, parse, t } from 'skimjson';
import { assertAgrees, WAYS } from '../../schema/foreign-check.mjs';
import { DIALECTS, randomForeign } from '../../schema/foreign-models.mjs';
import { randomModel } from '../../schema/models.mjs';
import { assertSame } from '../../support/assert.mjs';
import { ENCODERS } from '../../support/bytes.mjs';
import { randomChunks, randomDocument, randomEdit, randomRecords } from '../../support/generate.mjs';
import { oracle } from '../../support/oracle.mjs';
import { ASYNCHRONOUS, api, FROM_CHUNKS, FROM_FILES, SYNCHRONOUS, same, takes } from './calls.mjs';
import { DEFAULT, DOCUMENT_SETTINGS } from './options.mjs';

/** An asynchronous call uses a thread only for more than this. */
const PADDING = Buffer.alloc(17 << 10, ' ');

const VIEWS = [
  (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  (bytes) => new Uint8Array(bytes).buffer,
];

export function hasPlainStart(bytes) {
  return bytes[0] !== 0 && bytes[0] < 0x80 && bytes[1] !== 0;
}

export function checkError(error, expected) {
  if (!error.name?.startsWith('Json') || expected.ok) throw error;
  if (expected.code !== undefined && error.name !== 'JsonVerdict') assertSame(error.code, expected.code);
}

function checkValue(actual, expected, { want }, { lenient }) {
  if (expected.ok) assertSame(actual, want(expected.value));
  else if (!lenient) throw new Error('The input is accepted');
}

export class DocumentCases {
  /** For a report of what failed. */
  current = undefined;
  #random;
  #path;
  #tally;

  /** `path` is a file to write to. `tally(name, valid)` is called for each document. */
  constructor(random, path, tally) {
    this.#random = random;
    this.#path = path;
    this.#tally = tally;
  }

  /** A generated document and some edits of it. */
  synchronous() {
    const random = this.#random;
    const setting = random.chance(0.6) ? DEFAULT : random.pick(DOCUMENT_SETTINGS);
    const bytes = this.#document(setting);
    for (let round = 0; round < 6; round++) {
      const chosen = random.pick(SYNCHRONOUS);
      if (!takes(chosen, setting)) continue;
      const edited = round === 0 ? bytes : randomEdit(random, round === 5 ? randomEdit(random, bytes) : bytes);
      if (setting.utf8Only && !hasPlainStart(edited)) continue;
      this.#check(chosen, setting, setting.utf8Only ? edited : this.#inSomeForm(edited));
    }
  }

  /** A generated schema, documents that fit it, and edits of them that are not JSON. */
  withSchema() {
    const random = this.#random;
    const { schema, write, project } = randomModel(random, 2);
    const readers = [
      api('parse with a schema', (input) => parse(input, { schema })),
      api("parse with a schema and validate: 'used'", (input) => parse(input, { schema, validate: 'used' })),
      api('ondemand.parse with a schema', (input) => ondemand.parse(input).toJS(schema)),
      api('dom.parse with a schema', (input) => dom.parse(input).toJS(schema)),
    ].map((reader) => ({ ...reader, want: project }));
    for (let round = 0; round < 6; round++) {
      const bytes = Buffer.from(write());
      this.#check(random.pick(readers), DEFAULT, bytes);
      const edited = randomEdit(random, bytes);
      if (!oracle(edited).ok) this.#check(readers[0], DEFAULT, edited);
    }
  }

  /** A generated schema of another library, and documents that mostly fit it. */
  withForeignSchema() {
    const random = this.#random;
    const { schema, make, description } = randomForeign(random, random.pick(Object.values(DIALECTS)), 2);
    for (let round = 0; round < 6; round++) {
      const input = JSON.stringify(make());
      this.current = { api: 'a Standard Schema', options: description, input };
      this.#tally(this.current.api, assertAgrees(schema, input, [random.pick(WAYS)]));
    }
  }

  async asynchronous() {
    const random = this.#random;
    const setting = random.chance(0.4) ? DEFAULT : random.pick(DOCUMENT_SETTINGS);
    let bytes = this.#document(setting);
    if (random.chance(0.5)) bytes = randomEdit(random, bytes);
    if (!hasPlainStart(bytes)) return;
    if (random.chance(0.7) && !bytes.subarray(0, 4).includes(0)) bytes = Buffer.concat([bytes, PADDING]);
    const fromFile = random.chance(0.2);
    const chosen = random.pick(fromFile ? FROM_FILES : ASYNCHRONOUS);
    if (!takes(chosen, setting)) return;
    const input = fromFile || setting.utf8Only ? bytes : this.#inSomeForm(bytes);
    if (fromFile) writeFileSync(this.#path, random.chance(0.3) ? gzipSync(bytes) : bytes);
    const withSchema = chosen.name.startsWith('parse') && random.chance(0.3);
    const options = withSchema ? { ...setting.options, schema: t.unknown() } : setting.options;
    await this.#checkPromise(chosen, setting, input, () => chosen.run(fromFile ? this.#path : input, options));
  }

  /** A generated or edited document, with random cuts. */
  async inChunks() {
    const random = this.#random;
    const setting = random.chance(0.5) ? DEFAULT : random.pick(DOCUMENT_SETTINGS);
    const chosen = random.pick(FROM_CHUNKS);
    let bytes = this.#document(setting);
    if (random.chance(0.5)) bytes = randomEdit(random, bytes);
    if (!hasPlainStart(bytes) || !takes(chosen, setting)) return;
    const chunks = randomChunks(random, bytes, Math.max(random.pick([4, 30, 1000]), bytes.length >> 5));
    await this.#checkPromise(chosen, setting, bytes, () => chosen.run(chunks, setting.options));
  }

  #checkPromise(chosen, setting, input, run) {
    const expected = this.#begin(chosen, setting, input);
    return run().then(
      ([actual]) => checkValue(actual, expected, chosen, setting),
      (error) => checkError(error, expected),
    );
  }

  #document({ prepare = same }) {
    const random = this.#random;
    if (random.chance(0.03))
      return Buffer.from(prepare(randomRecords(random, random.chance(0.04) ? 3000 : 40), random));
    const values = random.chance(0.002) ? 1500 : random.pick([1, 3, 5, 8, 15]);
    return Buffer.from(prepare(randomDocument(random, { values }), random));
  }

  #inSomeForm(bytes) {
    const random = this.#random;
    if (random.chance(0.75)) return bytes;
    const text = (random.chance(0.1) ? '\ufeff' : '') + bytes.toString().replace('\ufffd', '\ud800');
    return random.chance(0.85) ? text : random.pick(Object.values(ENCODERS))(text);
  }

  #begin({ name }, setting, input) {
    const expected = setting.expect(input);
    this.current = { api: name, options: setting.options, input };
    this.#tally(name, expected.ok);
    return expected;
  }

  #check(chosen, setting, input) {
    const expected = this.#begin(chosen, setting, input);
    const given = typeof input !== 'string' && this.#random.chance(0.02) ? this.#random.pick(VIEWS)(input) : input;
    let actual;
    try {
      actual = chosen.run(given, setting.options, expected.value);
    } catch (error) {
      // What an unchecked minify gives for broken input need not be JSON.
      const isNoJson = setting.lenient && !expected.ok && chosen.name === 'minify' && error.name === 'SyntaxError';
      if (!isNoJson) checkError(error, expected);
      return;
    }
    checkValue(actual, expected, chosen, setting);
  }
}
