import { events } from 'skimjson';
import { tokensOf } from '../support/tokens.mjs';

const BRACKETS = { '{': 'startObject', '}': 'endObject', '[': 'startArray', ']': 'endArray' };

/** The events of valid JSON text, each as its method's name and arguments. */
export function eventsOf(text) {
  return tokensOf(text).flatMap(({ text: token }, at, all) => {
    if (token === ',' || token === ':') return [];
    return [token in BRACKETS ? [BRACKETS[token]] : [all[at + 1]?.text === ':' ? 'key' : 'value', JSON.parse(token)]];
  });
}

export const METHODS = [...Object.values(BRACKETS), 'key', 'value'];

/** Runs `call(handler)`, and returns the events that came and the place of the error. `answer` gets each event. */
export async function record(call, { methods = METHODS, answer = () => {} } = {}) {
  const seen = [];
  const method =
    (name) =>
    (...args) =>
      answer([name, ...args], seen.push([name, ...args]) - 1);
  try {
    await call(Object.fromEntries(methods.map((name) => [name, method(name)])));
    return { seen };
  } catch (error) {
    if (!error.name.startsWith('Json')) throw error;
    return { seen, fault: faultOf(error) };
  }
}

export const faultOf = ({ code, offset, line, column }) => ({ code, offset, line, column });

export const whole = (input, options, how) => record((handler) => events.parse(input, handler, options), how);
export const inChunks = (chunks, options, how) =>
  record((handler) => events.parseStream(chunks, handler, options), how);

/** The input in two chunks, for each place of the cut, and then a byte a chunk. */
export function cuts(text) {
  const bytes = Buffer.from(text);
  const halves = Array.from({ length: bytes.length + 1 }, (_, cut) => [bytes.subarray(0, cut), bytes.subarray(cut)]);
  return [...halves, Array.from(bytes, (byte) => Buffer.of(byte))];
}
