// Times skimjson beside JSON.parse on one input.

import { inspect, isDeepStrictEqual } from 'node:util';
import { host } from '../engine/host.js';
import { isValid, JsonSyntaxError, kernels, ndjson, type Options, ondemand, parse, validate, view } from '../index.js';
import { type Input, LIMITS, nameOf } from './input.js';
import { print } from './output.js';
import { printable } from './printable.js';
import { eraseProgress } from './progress.js';

/** The contenders take turns for about this long, so that all meet the same machine. */
const TIMING_MS = 2000;
/** A sample repeats its job for at least this long, since the clock is too coarse for one small parse. */
const SAMPLE_MS = 2;

interface Contender {
  readonly name: string;
  readonly run: () => unknown;
  /** Works out, from JSON.parse's value, what `run` must give. */
  readonly expected: (value: unknown) => unknown;
}

interface Job {
  readonly peer: Omit<Contender, 'expected'>;
  readonly ours: readonly Contender[];
}

function sampleMs(action: () => unknown): number {
  const start = performance.now();
  for (let calls = 1; ; calls *= 2) {
    for (let call = 0; call < calls; call++) action();
    const elapsed = performance.now() - start;
    if (elapsed >= SAMPLE_MS) return elapsed / (2 * calls - 1);
  }
}

/** The median time of each action, in milliseconds. */
function race(actions: readonly (() => unknown)[]): number[] {
  const samples = actions.map((): number[] => []);
  const end = performance.now() + TIMING_MS;
  while (performance.now() < end) {
    for (const [index, action] of actions.entries()) samples[index].push(sampleMs(action));
  }
  return samples.map((times) => times.sort((a, b) => a - b)[times.length >> 1]);
}

function follow(root: unknown, pointer: string): unknown {
  const step = (value: unknown, key: string): unknown => Object(value)[key.replaceAll('~1', '/').replaceAll('~0', '~')];
  return pointer.split('/').slice(1).reduce(step, root);
}

function documentJob(bytes: Buffer, pointers: readonly string[], options: Options | undefined): Job {
  const readOnDemand = (): unknown[] => {
    const root = ondemand.parse(bytes, options);
    return pointers.map((pointer) => root.at(pointer).toJS());
  };
  const valuesIn = (root: unknown): unknown[] => pointers.map((pointer) => follow(root, pointer));
  return {
    peer: { name: 'JSON.parse(bytes.toString())', run: () => JSON.parse(bytes.toString()) },
    ours: [
      { name: 'isValid(bytes)', run: () => isValid(bytes, options), expected: () => true },
      { name: 'parse(bytes)', run: () => parse(bytes, options), expected: (value) => value },
      { name: 'view(bytes)', run: () => valuesIn(view(bytes, options)).map(view.plain), expected: valuesIn },
      { name: 'ondemand.parse(bytes)', run: readOnDemand, expected: valuesIn },
    ],
  };
}

function sequenceJob(bytes: Buffer): Job {
  const readLines = (): unknown[] => {
    const lines = bytes.toString().split('\n');
    return lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line));
  };
  const run = (): unknown[] => Array.from(ndjson.parse(bytes, LIMITS));
  return {
    peer: { name: 'JSON.parse of each line', run: readLines },
    ours: [{ name: 'ndjson.parse(bytes)', run, expected: (values) => values }],
  };
}

/** Returns the reason if JSON.parse cannot read the input. */
function compareAnswers({ peer, ours }: Job, bytes: Buffer): string | undefined {
  let value: unknown;
  try {
    value = peer.run();
  } catch (error) {
    return (error as Error).message.split('\n')[0];
  }
  const wrong = ours.find(({ run, expected }) => !isDeepStrictEqual(run(), expected(value)));
  if (wrong === undefined) return undefined;
  if (!host.readsEscapedKeys && bytes.includes('\\')) return 'this version of Node misreads keys that have escapes';
  throw new Error(`${wrong.name} and JSON.parse give different values. Please report this.`);
}

async function printTimes(job: Job, bytes: Buffer): Promise<void> {
  const refusal = compareAnswers(job, bytes);
  const contenders = refusal === undefined ? [...job.ours, job.peer] : job.ours;
  const times = race(contenders.map(({ run }) => run));
  const rows = contenders.map(({ name }, place) => {
    const ms = times[place];
    const speed = Math.round(bytes.length / ms / 1000).toLocaleString('en');
    const ratio = refusal === undefined ? `${(times[job.ours.length] / ms).toFixed(1)}×`.padStart(8) : '';
    const shownMs = ms < 1000 ? ms.toPrecision(3) : ms.toFixed(0);
    return `${name.padEnd(30)}${shownMs.padStart(10)} ms${speed.padStart(9)} MB/s${ratio}\n`;
  });
  const verdict =
    refusal === undefined
      ? 'The values are the same. The last column is the speed as a multiple of JSON.parse.'
      : `JSON.parse cannot read this file: ${printable(refusal)}`;
  await print(`${rows.join('')}\n${verdict}\n`);
}

function printHeading(what: string, bytes: Buffer): Promise<void> {
  eraseProgress();
  const size = bytes.length.toLocaleString('en');
  return print(`Validated ${printable(what)}, ${size} bytes, on the ${kernels.active} kernel.\n\n`);
}

async function benchDocument(name: string, bytes: Buffer, pointers: readonly string[], options?: Options) {
  const root = ondemand.parse(bytes, options);
  const shown = pointers.map((pointer) => {
    const value = inspect(root.at(pointer).toJS(), { depth: 1, maxArrayLength: 5, maxStringLength: 400 });
    return `${printable(pointer) || '(root)'} = ${value.split('\n').map(printable).join('\n')}\n`;
  });
  await printHeading(name, bytes);
  if (shown.length > 0) await print(`${shown.join('')}\n`);
  await printTimes(documentJob(bytes, pointers, options), bytes);
}

function isSequence(bytes: Buffer): boolean {
  try {
    validate(bytes);
    return false;
  } catch (error) {
    return error instanceof JsonSyntaxError && error.code === 'TRAILING_CONTENT';
  }
}

/** The view and the on-demand contender read the values at the pointers. Of a sequence, those of the first record are only shown. */
export async function bench(input: Input, pointers: readonly string[]): Promise<void> {
  const bytes = await input.whole();
  const name = nameOf(input.path);
  if (input.hasComments) return benchDocument(name, bytes, pointers, input.options);
  if (!isSequence(bytes)) return benchDocument(name, bytes, pointers);
  let count = 0;
  let shown = '';
  for (const record of ndjson.parse(bytes, { ...LIMITS, as: 'ondemand' })) {
    if (count++ === 0) shown = pointers.map((at) => `${printable(`${at} = ${record.at(at)}`)}\n`).join('');
  }
  await printHeading(`${count.toLocaleString('en')} records of ${name}`, bytes);
  if (shown !== '') await print(`${shown}\n`);
  await printTimes(sequenceJob(bytes), bytes);
}

export function benchGenerated(): Promise<void> {
  const cities = ['Lisboa', 'Zürich', 'Kraków', '東京', 'Nairobi'];
  const orders = Array.from({ length: 10_000 }, (_, index) => ({
    id: 100_000 + index,
    customer: { name: `Customer ${index}`, city: cities[index % cities.length] },
    items: [1, 2, 3].map((line) => ({ sku: `SKU-${(index * line) % 977}`, price: ((index * line) % 9973) / 100 })),
    paid: index % 7 > 0,
    note: 'Leave the parcel at the door marked "B".',
  }));
  const bytes = Buffer.from(JSON.stringify({ orders, summary: { count: orders.length } }));
  const pointers = ['/summary/count', '/orders/4243/customer', '/orders/9999/items/2/price'];
  return benchDocument('a generated document', bytes, pointers);
}
