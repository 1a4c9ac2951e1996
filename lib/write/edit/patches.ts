// JSON Patch (RFC 6902).
import { isJsonValue, type JsonValue, partsOf } from '../../document/json-value.js';
import { argumentError, isJsonError, JsonTypeError, quote } from '../../errors/classes.js';
import { parsePointer, pointerOf } from '../../query/pointer.js';
import { ABSENT } from '../../values/abstract-document.js';
import { stringify } from '../stringify.js';
import { equals, expectationOf } from './equality.js';
import type { Path, Revision } from './revision.js';

/** One operation of a JSON Patch. `path` and `from` are JSON Pointers. */
export type PatchOperation =
  | { readonly op: 'add' | 'replace' | 'test'; readonly path: string; readonly value: unknown }
  | { readonly op: 'remove'; readonly path: string }
  | { readonly op: 'move' | 'copy'; readonly path: string; readonly from: string };

type Fields = Partial<Record<'op' | 'path' | 'from' | 'value', unknown>>;

function failure(reason: string, path?: Path): JsonTypeError {
  return new JsonTypeError('PATCH_FAILED', reason, path && { pointer: pointerOf(path) });
}

const NAMES = ['op', 'path', 'from', 'value'];

/** Reads the fields of an operation that is a `JsonValue`. Its value stays one, so that it keeps its digits. */
function fieldsOfJson(operation: JsonValue): Fields {
  const [document, node] = partsOf(operation);
  const seen = new Set<string>();
  let child = operation.type === 'object' ? document.firstChild(node) : ABSENT;
  for (let place = 0; child !== ABSENT; child = document.nextChild(node, child, place++)) {
    const key = document.keyOf(node, child, place);
    // Another reader of the patch may take the first of the two (RFC 6902, appendix A.13).
    if (seen.has(key)) throw failure(`The operation has more than one member ${quote(key)}`);
    if (NAMES.includes(key)) seen.add(key);
  }
  const [op, path, from, value] = NAMES.map((key) => operation.tryGet(key));
  const text = (field: typeof op): unknown => (field?.type === 'string' ? field.asString() : field);
  return { op: text(op), path: text(path), from: text(from), value };
}

function fieldsOf(operation: unknown): Fields {
  if (isJsonValue(operation)) return fieldsOfJson(operation);
  if (typeof operation === 'object' && operation !== null) return operation;
  throw failure(argumentError('the operation', 'an object', operation).message);
}

function pathIn(fields: Fields, name: 'path' | 'from'): Path {
  const pointer = fields[name];
  if (typeof pointer !== 'string') throw failure(argumentError(name, 'a JSON Pointer', pointer).message);
  try {
    return parsePointer(pointer);
  } catch (error) {
    throw failure((error as Error).message);
  }
}

function jsonOf(value: unknown): string {
  const json: string | undefined = stringify(value);
  if (json === undefined) throw failure(argumentError('value', 'a JSON value', value).message);
  return json;
}

function move(revision: Revision, from: Path, path: Path): Revision {
  if (!from.every((step, depth) => step === path[depth])) return revision.move(from, path);
  // A value that is not there is an error even where nothing would move.
  revision.take(from);
  if (from.length === path.length) return revision;
  throw failure(`The value at ${quote(pointerOf(from))} cannot be moved into itself`, path);
}

/** An operation that has been read. It runs no code of the user's. */
type Change = (revision: Revision) => Revision;

function readOperation(fields: Fields): Change {
  const path = pathIn(fields, 'path');
  const { op } = fields;
  switch (op) {
    case 'add':
    case 'replace': {
      const json = jsonOf(fields.value);
      return (revision) => (op === 'add' ? revision.put(path, json, 'insert') : revision.replace(path, json));
    }
    case 'remove':
      if (path.length === 0) throw failure('The root of a document cannot be removed', path);
      return (revision) => revision.remove(path);
    case 'move':
    case 'copy': {
      const from = pathIn(fields, 'from');
      return (revision) =>
        op === 'move' ? move(revision, from, path) : revision.put(path, revision.take(from), 'insert');
    }
    case 'test': {
      const { value } = fields;
      const expected = expectationOf(value, jsonOf(value));
      return (revision) => {
        const found = revision.find(path);
        if (found !== undefined && equals(found, expected)) return revision;
        throw failure(
          `The test found ${found === undefined ? 'no' : 'another'} value at ${quote(pointerOf(path))}`,
          path,
        );
      };
    }
    default:
      throw failure(argumentError('op', "'add', 'remove', 'replace', 'move', 'copy' or 'test'", op).message);
  }
}

/** A malformed operation fails in its turn, and is the last that is read. */
function* readOperations(operations: Iterable<unknown>): Generator<Change> {
  for (const operation of operations) {
    try {
      yield readOperation(fieldsOf(operation));
    } catch (error) {
      if (!isJsonError(error)) throw error;
      return yield () => {
        throw error;
      };
    }
  }
}

/** Runs all the getters and `toJSON` methods of a patch. A `JsonValue` has none, and is read as it is applied. */
export function readPatch(operations: unknown): Iterable<Change> {
  if (Array.isArray(operations)) return [...readOperations(operations)];
  if (isJsonValue(operations) && operations.type === 'array') return readOperations(operations);
  throw argumentError('the operations', 'an array', operations);
}

export function applyPatch(start: Revision, changes: Iterable<Change>): Revision {
  let revision = start;
  let index = 0;
  for (const change of changes) {
    try {
      revision = change(revision).withinLimit(revision);
    } catch (error) {
      if (!isJsonError(error)) throw error;
      const { code, message, ...details } = { ...error, message: error.message };
      const Class = error.constructor as new (code: string, message: string, details: object) => Error;
      throw new Class(code, `Operation ${index} of the patch failed. ${message}`, { ...details, index });
    }
    index++;
  }
  return revision;
}
