// Applies a schema to a document. It serves DOM documents, and whatever the core has declined to project: there it
// gives the error with its place, or the value if the input fits after all. Asynchronous calls run it in steps.

import { finish, type Work } from '../engine/steps.js';
import { VALUE_BYTES } from '../limits/allowance.js';
import { ENTRIES } from '../limits/engine.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { locate } from '../values/pointers.js';
import { Unplaced, withArticle, wrongType } from '../values/type-errors.js';
import { UNKNOWN, walkRows } from './kinds.js';
import { LATER, type SchemaNode, type Visit, type Walk } from './schema.js';

/** Values that one step reads. */
const STEP_VALUES = 64;

/** Containers are read by recursion down to this depth, and then from the list of waiting visits. */
const MOST_DEPTH = 32;

/** The answers of trials are kept in one `Map` for each run of this many nodes, since a `Map` has a limit. */
const NODE_BITS = 20;

/** The most heap that a visit takes while it waits. */
const VISIT_BYTES = 1024;

/** What an asynchronous call adds to a walk. */
export interface Pacer {
  /** Whether a value has too much in it for one step. */
  isLarge(node: number): boolean;
  /** Reads a large string, raw value or unknown value. */
  readLarge(node: number, schema: SchemaNode): Work<unknown>;
}

function* afterPause(value: unknown): Visit {
  yield;
  return value;
}

const NO_VISIT = afterPause(undefined);

class SchemaWalk implements Walk {
  readonly document: Document;
  isTrial = false;
  later = NO_VISIT;
  private readonly pacer: Pacer | undefined;
  private values = 0;
  /** The containers that are being read by recursion. */
  private depth = 0;
  /** While a union is being read: what trials inside it have found. So no value is tried twice with one schema. */
  private answers: Map<SchemaNode, Map<number, boolean>[]> | undefined = undefined;

  constructor(document: Document, pacer?: Pacer) {
    this.document = document;
    this.pacer = pacer;
  }

  isDue(): boolean {
    return this.pacer !== undefined && ++this.values % STEP_VALUES === 0;
  }

  isLarge(node: number): boolean {
    return this.pacer?.isLarge(node) === true;
  }

  now(node: number, schema: SchemaNode): unknown {
    const { document, pacer } = this;
    const { kind } = schema;
    // A function of the user's may have used the document's parser.
    document.check();
    document.allowance.count(VALUE_BYTES);
    const type = document.type(node);
    if (type === 'null' && schema.nullable) return this.paced(document.literal(node) ?? schema.replacement);
    if (type !== kind.type && kind.type !== undefined) {
      if (schema.orAny) return this.now(node, UNKNOWN);
      throw wrongType(document, node, withArticle(kind.type));
    }
    if (kind.begin !== undefined && this.depth < MOST_DEPTH && !this.isDue() && !this.isLarge(node)) {
      this.depth++;
      const value = kind.begin(this, node, schema);
      this.depth--;
      return value;
    }
    if (kind.walk !== undefined) return this.postpone(kind.walk(this, node, schema));
    if (this.isTrial && kind.isText) return this.paced(undefined);
    if (pacer === undefined) return kind.read?.(document, node, schema);
    if (kind.isText && pacer.isLarge(node)) return this.postpone(pacer.readLarge(node, schema));
    return this.paced(kind.read?.(document, node, schema));
  }

  postpone(visit: Visit): typeof LATER {
    this.later = visit;
    return LATER;
  }

  *fits(node: number, schema: SchemaNode): Visit<boolean> {
    const { document, isTrial } = this;
    const answers = this.answersNear(node, schema);
    let fits = answers.get(node);
    if (fits !== undefined) return fits;
    const { defersErrors } = document;
    this.isTrial = document.defersErrors = true;
    try {
      if (this.now(node, schema) === LATER) yield this.later;
      fits = true;
    } catch (error) {
      if (!(error instanceof Unplaced)) throw error;
      fits = false;
    } finally {
      this.isTrial = isTrial;
      document.defersErrors = defersErrors;
    }
    document.allowance.grow(ENTRIES, answers.size);
    answers.set(node, fits);
    return fits;
  }

  *first(node: number, options: readonly SchemaNode[]): Visit {
    const outer = this.answers;
    this.answers ??= new Map();
    let place = 0;
    while (place < options.length && !(yield this.fits(node, options[place]))) place++;
    let value: unknown = place === options.length ? LATER : undefined;
    if (value !== LATER && !this.isTrial) {
      value = this.now(node, options[place]);
      if (value === LATER) value = yield this.later;
    }
    this.answers = outer;
    return value;
  }

  *fields(object: number, keys: readonly string[]): Visit<(key: string) => number> {
    const { document } = this;
    const found = new Map(keys.map((key) => [key, ABSENT]));
    const members = yield* document.childrenInSteps(object);
    for (let place = 0; place < members.length; place++) {
      if (this.isDue()) yield;
      const key = document.keyOf(object, members[place], place);
      if (found.has(key)) found.set(key, members[place]);
    }
    return (key) => found.get(key) as number;
  }

  /** Visits wait in a list, so that depth costs no stack. */
  *run(first: Visit): Work<unknown> {
    const waiting: Visit[] = [];
    let received: unknown;
    let hasFailed = false;
    for (let top: Visit | undefined = first; top !== undefined; ) {
      let step: IteratorResult<Visit | Promise<unknown> | undefined>;
      // A failed trial has left its count behind.
      this.depth = 0;
      try {
        step = hasFailed ? top.throw(received) : top.next(received);
        hasFailed = false;
      } catch (error) {
        // Only a trial has anything to catch or to restore.
        if (!this.isTrial) throw error;
        step = { done: true, value: error };
        hasFailed = true;
      }
      if (step.done) {
        received = step.value;
        top = waiting.pop();
      } else if (step.value === undefined || step.value instanceof Promise) {
        received = yield step.value;
      } else {
        this.document.allowance.count(VISIT_BYTES);
        waiting.push(top);
        top = step.value;
      }
      if (this.isDue()) yield;
    }
    return received;
  }

  /** The value of the whole document, with the place of an error found in steps too. */
  *root(schema: SchemaNode): Work<unknown> {
    const { document } = this;
    document.defersErrors = true;
    try {
      const value = this.now(document.root, schema);
      return value === LATER ? yield* this.run(this.later) : value;
    } catch (error) {
      throw error instanceof Unplaced ? error.make(yield* locate(document, error.node)) : error;
    } finally {
      document.defersErrors = false;
    }
  }

  private paced(value: unknown): unknown {
    return this.isDue() ? this.postpone(afterPause(value)) : value;
  }

  private answersNear(node: number, schema: SchemaNode): Map<number, boolean> {
    const runs = this.answers?.get(schema) ?? [];
    if (runs.length === 0) this.answers?.set(schema, runs);
    runs[node >>> NODE_BITS] ??= new Map();
    return runs[node >>> NODE_BITS];
  }
}

export function walkSchema(document: Document, node: number, schema: SchemaNode): unknown {
  const walk = new SchemaWalk(document);
  const value = walk.now(node, schema);
  return value === LATER ? finish(walk.run(walk.later)) : value;
}

/** Reads a whole document in steps. */
export function walkInSteps(document: Document, schema: SchemaNode, pacer: Pacer): Work<unknown> {
  return new SchemaWalk(document, pacer).root(schema);
}

/** The columns of one row. */
export function walkRow(document: Document, schema: SchemaNode): unknown {
  const walk = new SchemaWalk(document);
  return finish(walk.run(walkRows(walk, [document.root], schema)));
}
