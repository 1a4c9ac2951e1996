// The peers that read one document as it passes. Each reads its tokens or values in the fastest way that it documents.
import { finished } from 'node:stream/promises';
import { load } from '../paths.mjs';

/** @import { Readable } from 'node:stream' */

/**
 * What a reader of events does with each: counts of brackets, keys and scalars, and the length of all text.
 * Its methods are those of a handler.
 */
export class TokenTally {
  brackets = 0;
  keys = 0;
  scalars = 0;
  characters = 0;

  startObject() {
    this.brackets++;
  }

  endObject() {
    this.brackets++;
  }

  startArray() {
    this.brackets++;
  }

  endArray() {
    this.brackets++;
  }

  /** @param {string} name */
  key(name) {
    this.keys++;
    this.characters += name.length;
  }

  /** @param {unknown} scalar */
  value(scalar) {
    this.scalars++;
    if (typeof scalar === 'string') this.characters += scalar.length;
  }

  get totals() {
    return [this.brackets, this.keys, this.scalars, this.characters];
  }
}

/** stream-json is an ES module, which Node 20 cannot `require`. @param {string} file @returns {Promise<any>} */
const streamJson = (file) => import(`stream-json/${file}.js`);

/** Runs the stages of stream-json over a source. @param {Readable} source @param {unknown[]} stages */
async function runChain(source, stages) {
  const { chain } = await import(/** @type {string} */ ('stream-chain'));
  return finished(chain([source, ...stages]).resume());
}

/** @type {Record<string, (source: Readable, tally: TokenTally) => Promise<unknown>>} */
export const TOKENIZERS = {
  clarinet(source, tally) {
    const parser = load('clarinet').parser();
    parser.onopenobject = (/** @type {string | undefined} */ key) => {
      tally.startObject();
      if (key !== undefined) tally.key(key);
    };
    parser.oncloseobject = () => tally.endObject();
    parser.onopenarray = () => tally.startArray();
    parser.onclosearray = () => tally.endArray();
    parser.onkey = (/** @type {string} */ key) => tally.key(key);
    parser.onvalue = (/** @type {unknown} */ value) => tally.value(value);
    return finished(source.setEncoding('utf8').on('data', (text) => parser.write(text)));
  },

  async 'stream-json'(source, tally) {
    const { parser } = await streamJson('parser');
    const count = (/** @type {{ name: string, value: any }} */ { name, value }) => {
      if (name === 'keyValue') tally.key(value);
      else if (name.endsWith('Value')) tally.value(name === 'numberValue' ? Number(value) : value);
      else tally.startArray();
    };
    return runChain(source, [parser({ streamValues: false }), count]);
  },

  '@streamparser/json'(source, tally) {
    const { Tokenizer, TokenType } = load('@streamparser/json');
    const tokenizer = new Tokenizer();
    // Its tokenizer checks no grammar, and gives a key as a string that a colon then follows.
    tokenizer.onToken = (/** @type {{ token: number, value: unknown }} */ { token, value }) => {
      if (token === TokenType.COLON) {
        tally.scalars--;
        tally.keys++;
      } else if (token <= TokenType.RIGHT_BRACKET) tally.startArray();
      else if (token !== TokenType.COMMA) tally.value(value);
    };
    return finished(source.on('data', (chunk) => tokenizer.write(chunk)));
  },
};

/** @typedef {(source: Readable, input: string, add: (value: any, key: unknown) => void) => Promise<unknown>} Selector */

/** The members of `registry`, or the `doc` of each row of `shards`. @type {Record<string, Selector>} */
export const SELECTORS = {
  async 'stream-json'(source, input, add) {
    const { parser } = await streamJson('parser');
    const stages =
      input === 'registry'
        ? [(await streamJson('streamers/stream-object')).streamObject()]
        : [
            (await streamJson('filters/pick')).pick({ filter: (/** @type {unknown[]} */ path) => path[4] === 'doc' }),
            (await streamJson('streamers/stream-values')).streamValues(),
          ];
    const take = (/** @type {{ key: unknown, value: unknown }} */ { key, value }) => add(value, key);
    return runChain(source, [parser({ streamValues: false }), ...stages, take]);
  },

  '@streamparser/json'(source, input, add) {
    const { JSONParser } = load('@streamparser/json');
    const parser = new JSONParser({
      paths: [input === 'registry' ? '$.*' : '$.shards.*.rows.*.doc'],
      keepStack: false,
    });
    parser.onValue = (/** @type {{ key: unknown, value: unknown }} */ { key, value }) => add(value, key);
    return finished(source.on('data', (chunk) => parser.write(chunk)));
  },
};
