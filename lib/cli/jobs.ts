// The calls that `bench` times, and JSON.parse beside them.
import { isValid, ndjson, type Options, ondemand, parse, view } from '../index.js';

/** What is to be timed. It travels to other processes as JSON. */
export interface Task {
  readonly isSequence: boolean;
  readonly pointers: readonly string[];
  readonly options?: Options;
}

export interface Contender {
  readonly name: string;
  readonly run: () => unknown;
  /** Works out, from JSON.parse's value, what `run` must give. */
  readonly expected: (value: unknown) => unknown;
}

function follow(root: unknown, pointer: string): unknown {
  const step = (value: unknown, key: string): unknown => Object(value)[key.replaceAll('~1', '/').replaceAll('~0', '~')];
  return pointer.split('/').slice(1).reduce(step, root);
}

function onDocument(bytes: Buffer, { pointers, options }: Task): Contender[] {
  const readOnDemand = (): unknown[] => {
    const root = ondemand.parse(bytes, options);
    return pointers.map((pointer) => root.at(pointer).toJS());
  };
  const valuesIn = (root: unknown): unknown[] => pointers.map((pointer) => follow(root, pointer));
  return [
    { name: 'isValid(bytes)', run: () => isValid(bytes, options), expected: () => true },
    { name: 'parse(bytes)', run: () => parse(bytes, options), expected: (value) => value },
    { name: 'view(bytes)', run: () => valuesIn(view(bytes, options)).map(view.plain), expected: valuesIn },
    { name: 'ondemand.parse(bytes)', run: readOnDemand, expected: valuesIn },
    { name: 'JSON.parse(bytes.toString())', run: () => JSON.parse(bytes.toString()), expected: (value) => value },
  ];
}

function onSequence(bytes: Buffer, { options }: Task): Contender[] {
  const readLines = (): unknown[] => {
    const lines = bytes.toString().split('\n');
    return lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line));
  };
  const run = (): unknown[] => Array.from(ndjson.parse(bytes, options));
  return [
    { name: 'ndjson.parse(bytes)', run, expected: (values) => values },
    { name: 'JSON.parse of each line', run: readLines, expected: (value) => value },
  ];
}

/** The last one is JSON.parse. */
export function contendersOf(task: Task, bytes: Buffer): Contender[] {
  return task.isSequence ? onSequence(bytes, task) : onDocument(bytes, task);
}
