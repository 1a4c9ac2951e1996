// JSON Patch (RFC 6902) and JSON Merge Patch (RFC 7396).
import type { IndexDocument } from '../document/index-document.js';
import { isJsonValue } from '../document/json-value.js';
import { argumentError, isJsonError, JsonTypeError, quote } from '../errors/classes.js';
import { parsePointer, pointerOf } from '../query/pointer.js';
import { isIntegerText } from '../values/numbers.js';
import { Container, type Value } from './container.js';
import type { Path, Revision } from './revision.js';
import { toJson } from './stringify.js';
import { Excerpt } from './text.js';

/** One operation of a JSON Patch. `path` and `from` are JSON Pointers. */
export type PatchOperation =
  | { readonly op: 'add' | 'replace' | 'test'; readonly path: string; readonly value: unknown }
  | { readonly op: 'remove'; readonly path: string }
  | { readonly op: 'move' | 'copy'; readonly path: string; readonly from: string };

type Fields = Partial<Record<'op' | 'path' | 'from' | 'value', unknown>>;

function failure(reason: string, path?: Path): JsonTypeError {
  return new JsonTypeError('PATCH_FAILED', reason, path && { pointer: pointerOf(path) });
}

function isSameScalar({ text, node }: Excerpt, other: IndexDocument, otherNode: number): boolean {
  const { document } = text;
  const type = document.type(node);
  if (type !== other.type(otherNode)) return false;
  if (type === 'string') return document.string(node) === other.string(otherNode);
  if (type !== 'number') return document.literal(node) === other.literal(otherNode);
  const number = document.number(node);
  if (number !== other.number(otherNode)) return false;
  // Large integers that round to the same double are told apart by their digits.
  const texts = [document.numberText(node), other.numberText(otherNode)];
  return number === 0 || !texts.every(isIntegerText) || texts[0] === texts[1];
}

/** Whether a value of the draft equals some JSON. It is the JSON that bounds the work. */
function equals(root: Value, json: string): boolean {
  const { document } = Excerpt.of(json).text;
  const pending = [{ value: root, node: document.root }];
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const { value, node } = pair;
    const container = Container.open(value);
    if (container === undefined) {
      if (!isSameScalar(value as Excerpt, document, node)) return false;
    } else if (document.type(node) !== (container.isObject ? 'object' : 'array')) {
      return false;
    } else if (container.isObject) {
      let matched = 0;
      for (const [key, child] of document.members(node)) {
        const places = container.placesOf(key);
        if (places.length === 0) return false;
        matched += places.length;
        pending.push({ value: container.child(places[places.length - 1]).value, node: child });
      }
      if (matched !== container.length) return false;
    } else {
      const children = document.children(node);
      if (children.length !== container.length) return false;
      for (let i = 0; i < children.length; i++) pending.push({ value: container.child(i).value, node: children[i] });
    }
  }
  return true;
}

/** Reads the fields of an operation. If that is a `JsonValue`, its value stays one, so that it keeps its digits. */
function fieldsOf(operation: unknown): Fields {
  if (isJsonValue(operation)) {
    const [op, path, from] = ['op', 'path', 'from'].map((key) => operation.tryGet(key));
    const text = (field: typeof op): unknown => (field?.type === 'string' ? field.asString() : field);
    return { op: text(op), path: text(path), from: text(from), value: operation.tryGet('value') };
  }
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

function valueIn({ value }: Fields): string {
  const json = toJson(value);
  if (json === undefined) throw failure(argumentError('value', 'a JSON value', value).message);
  return json;
}

function move(revision: Revision, from: Path, path: Path): Revision {
  const taken = revision.take(from);
  if (!from.every((step, depth) => step === path[depth])) return revision.remove(from).put(path, taken, 'insert');
  if (from.length === path.length) return revision;
  throw failure(`The value at ${quote(pointerOf(from))} cannot be moved into itself`, path);
}

function applyOperation(revision: Revision, fields: Fields): Revision {
  const path = pathIn(fields, 'path');
  switch (fields.op) {
    case 'add':
      return revision.put(path, valueIn(fields), 'insert');
    case 'replace':
      return revision.replace(path, valueIn(fields));
    case 'remove':
      if (path.length === 0) throw failure('The root of a document cannot be removed', path);
      return revision.remove(path);
    case 'move':
      return move(revision, pathIn(fields, 'from'), path);
    case 'copy':
      return revision.put(path, revision.take(pathIn(fields, 'from')), 'insert');
    case 'test': {
      const json = valueIn(fields);
      const value = revision.find(path);
      if (value !== undefined && equals(value, json)) return revision;
      const found = value === undefined ? 'no value' : 'another value';
      throw failure(`The test found ${found} at ${quote(pointerOf(path))}`, path);
    }
    default:
      throw failure(argumentError('op', "'add', 'remove', 'replace', 'move', 'copy' or 'test'", fields.op).message);
  }
}

export function applyPatch(start: Revision, operations: unknown): Revision {
  if (!Array.isArray(operations) && !(isJsonValue(operations) && operations.type === 'array')) {
    throw argumentError('the operations', 'an array', operations);
  }
  let revision = start;
  let index = 0;
  for (const operation of operations) {
    try {
      revision = applyOperation(revision, fieldsOf(operation)).withinLimit(revision);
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

/** Applies a JSON Merge Patch, which `json` holds as minified text. */
export function applyMergePatch(start: Revision, json: string): Revision {
  const { document } = Excerpt.of(json).text;
  let revision = start;
  const pending: { path: Path; node: number }[] = [];
  const mergeAt = (path: Path, node: number): void => {
    const type = document.type(node);
    if (type === 'null' && path.length > 0) {
      if (revision.find(path) !== undefined) revision = revision.remove(path);
    } else if (type !== 'object') {
      revision = revision.put(path, document.text(node), 'replace');
    } else {
      if (!revision.find(path)?.isObject) revision = revision.put(path, '{}', 'replace');
      pending.push({ path, node });
    }
  };
  mergeAt([], document.root);
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    for (const [key, node] of document.members(next.node)) mergeAt([...next.path, key], node);
  }
  return revision;
}
