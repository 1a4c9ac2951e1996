// Times skimjson beside JSON.parse on one input.

import { inspect, isDeepStrictEqual } from 'node:util';
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Handover, Limit } from '../engine/layout.js';
import { JsonSyntaxError, kernels, ndjson, type Options, ondemand, validate } from '../index.js';
import { type Input, nameOf } from './input.js';
import { type Contender, contendersOf, type Task } from './jobs.js';
import { print } from './output.js';
import { printable } from './printable.js';
import { eraseProgress } from './progress.js';
import { timesOnce, timesRepeated } from './timing.js';

/** Whether valid JSON has a key that the engine may misread. */
function engineMayMisread(json: Uint8Array): boolean {
  const found = host.readsEscapedKeys ? 0 : core.textToHandOver(json, 0, Limit.Depth, Handover.FindEscapedKeys);
  return typeof found === 'number' && found !== 0;
}

/** Returns the reason if JSON.parse cannot read the input. */
function compareAnswers(contenders: readonly Contender[], bytes: Buffer): string | undefined {
  let value: unknown;
  try {
    value = contenders[contenders.length - 1].run();
  } catch (error) {
    return (error as Error).message.split('\n')[0];
  }
  const wrong = contenders.slice(0, -1).find(({ run, expected }) => !isDeepStrictEqual(run(), expected(value)));
  if (wrong === undefined) return undefined;
  if (engineMayMisread(bytes)) return 'this version of Node misreads keys that have escapes';
  throw new Error(`${wrong.name} and JSON.parse give different values. Please report this.`);
}

async function printTimes(task: Task, bytes: Buffer): Promise<void> {
  const all = contendersOf(task, bytes);
  const refusal = compareAnswers(all, bytes);
  const contenders = refusal === undefined ? all : all.slice(0, -1);
  const table = (times: readonly number[]): string[] =>
    times.map((ms, place) => {
      const speed = Math.round(bytes.length / ms / 1000).toLocaleString('en');
      const ratio = refusal === undefined ? `${(times[all.length - 1] / ms).toFixed(1)}×`.padStart(8) : '';
      const shownMs = ms < 1000 ? ms.toPrecision(3) : ms.toFixed(0);
      return `${contenders[place].name.padEnd(30)}${shownMs.padStart(10)} ms${speed.padStart(9)} MB/s${ratio}\n`;
    });
  const once = timesOnce(task, bytes, contenders.length);
  const onceRows = once === undefined ? 'This could not be timed, since a new process failed.\n' : table(once).join('');
  await print(`Met once, as the first call of a process:\n${onceRows}\n`);
  const repeatedRows = table(timesRepeated(contenders.map(({ run }) => run))).join('');
  const verdict =
    refusal === undefined
      ? 'The values are the same. The last column is the speed as a multiple of JSON.parse.'
      : `JSON.parse cannot read this file: ${printable(refusal)}`;
  await print(`Repeated, with the same input again and again:\n${repeatedRows}\n${verdict}\n`);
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
  await printTimes({ isSequence: false, pointers, options }, bytes);
}

function isSequence(bytes: Buffer, options: Options | undefined): boolean {
  try {
    validate(bytes, options);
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
  const { limits } = input;
  const options = limits.allowNonFinite ? { allowNonFinite: true } : undefined;
  if (!isSequence(bytes, options)) return benchDocument(name, bytes, pointers, options);
  let count = 0;
  let shown = '';
  for (const record of ndjson.parse(bytes, { ...limits, as: 'ondemand' })) {
    if (count++ === 0) shown = pointers.map((at) => `${printable(`${at} = ${record.at(at)}`)}\n`).join('');
  }
  await printHeading(`${count.toLocaleString('en')} records of ${name}`, bytes);
  if (shown !== '') await print(`${shown}\n`);
  await printTimes({ isSequence: true, pointers, options: limits }, bytes);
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
