// Compares skimjson/simdjson with the npm package simdjson on generated documents and paths.
// It fails on a difference that docs/migrating.md does not list, or on an answer of ours that is not JSON.parse's.
//
//   node bench/compat/simdjson.mjs [ROUNDS] [SEED]
import { spawnSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import ours from '../../dist/simdjson.mjs';
import { randomDocument, randomEdit } from '../../test/support/generate.mjs';
import { Random } from '../../test/support/random.mjs';
import { buildNpmSimdjson, installPeers } from '../harness/setup.mjs';
import { load } from '../paths.mjs';

installPeers();
buildNpmSimdjson();
const theirs = load('simdjson');

const [rounds = 20_000, seed = 1] = process.argv.slice(2).map(Number);
const random = new Random(seed);
const THROWS = Symbol('throws');
const TOKEN = /"(?:[^"\\]|\\.)*"\s*:?|[-\d][-+.\deE]*|[{}]/g;

const isContainer = (value) => typeof value === 'object' && value !== null;

function outcome(action) {
  try {
    return action();
  } catch {
    return THROWS;
  }
}

/** Which of the listed differences apply to a valid text. */
function causesIn(text) {
  const causes = new Set();
  const objects = [];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '{') objects.push(new Set());
    else if (token === '}') objects.pop();
    else if (token.startsWith('"')) {
      const string = JSON.parse(token.replace(/:$/, ''));
      if (!string.isWellFormed()) causes.add('lone surrogate');
      if (!token.endsWith(':')) continue;
      if (string === '__proto__') causes.add('__proto__ key');
      if (string.includes('\0')) causes.add('U+0000 in a key');
      if (objects.at(-1).has(string)) causes.add('repeated key');
      objects.at(-1).add(string);
    } else if (Object.is(Number(token), -0)) causes.add('-0');
    else if (!Number.isFinite(Number(token))) causes.add('number past the range of a double');
    else if (/^-?\d+$/.test(token) && (BigInt(token) >= 2n ** 64n || BigInt(token) < -(2n ** 63n))) {
      causes.add('integer past 64 bits');
    }
  }
  return [...causes];
}

/** A path of up to `most` pieces, usually one that exists, with the value that it should give. */
function randomPath(root, most) {
  let [path, value, endsProcess] = ['', root, false];
  for (let pieces = 0; pieces < most && value !== THROWS && random.chance(isContainer(value) ? 0.8 : 0.1); pieces++) {
    const keys = isContainer(value) ? Object.keys(value).filter((key) => /^[^.[\]]+$/.test(key)) : [];
    const piece = random.pick(keys.length > 0 && random.chance(0.9) ? keys : ['0', '01', '99', '-1', '1x', 'a']);
    path += random.pick([`.${piece}`, `[${piece}]`, `..${piece}`, `]${piece}[`]);
    endsProcess = Array.isArray(value) && piece === 'a';
    const key = Array.isArray(value) && /^\d+$/.test(piece) ? Number(piece) : piece;
    value = isContainer(value) && Object.hasOwn(value, key) ? value[key] : THROWS;
  }
  return { path: random.chance(0.5) ? path.replace(/^\./, '') : path, value, endsProcess };
}

const tally = new Map();
const count = (label) => tally.set(label, (tally.get(label) ?? 0) + 1);

function report(label, details) {
  count(label);
  if (tally.get(label) <= 10) console.log(label, details);
  process.exitCode = 1;
}

function compare(text, call, expected, path) {
  const [mine, other] = [ours, theirs].map((api) => outcome(() => call(api)));
  if (!isDeepStrictEqual(mine, expected)) return report('WRONG', { text, path, mine });
  if (isDeepStrictEqual(mine, other)) return count('the same');
  const causes = outcome(() => JSON.parse(text)) === THROWS ? [] : causesIn(text);
  if (causes.length === 0) return report('UNLISTED', { text, path, mine, other });
  count(`differs: ${causes.length === 1 ? causes[0] : 'several of the listed causes'}`);
}

for (let round = 0; round < rounds; round++) {
  const whole = randomDocument(random, { values: random.pick([1, 4, 12]) });
  const text = random.chance(0.25) ? randomEdit(random, Buffer.from(whole)).toString() : whole;
  const root = outcome(() => JSON.parse(text));
  compare(text, (api) => api.isValid(text), root !== THROWS);
  compare(text, (api) => api.parse(text), root);
  // Past a repeated key the package may stand on an array where we do not, and a word would end the process.
  const most = root !== THROWS && causesIn(text).includes('repeated key') ? 1 : 8;
  for (let i = 0; i < 3; i++) {
    const { path, value, endsProcess } = randomPath(root, most);
    if (endsProcess) count('left out: a word as an index');
    else compare(text, (api) => api.lazyParse(text).valueForKeyPath(path), value, path);
  }
}
for (const [label, calls] of [...tally].sort()) console.log(String(calls).padStart(8), label);

// What the generator leaves out, each in a process of its own, since the package may end it.
for (const call of [
  "lazyParse('[1]').valueForKeyPath('a')",
  "lazyParse('[1]').valueForKeyPath('99999999999999999999')",
  "parse('\\ufeff1')",
  "parse(Buffer.from('1'))",
]) {
  const [mine, other] = ['skimjson/simdjson', load.resolve('simdjson')].map((name) => {
    const script = `try { console.log(require(${JSON.stringify(name)}).${call}) } catch { console.log('throws') }`;
    const { signal, stdout } = spawnSync(process.execPath, ['-e', script], { cwd: new URL('../..', import.meta.url) });
    return signal ?? stdout.toString().trim();
  });
  console.log(`${call}: ours ${mine}, theirs ${other}`);
}
