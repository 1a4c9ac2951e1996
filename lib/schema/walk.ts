// Applies a schema to a document. It serves DOM documents, and whatever the core has declined to project: there it
// gives the error with its place, or the value if the cause was a repeated key. Asynchronous calls run it in steps.
import { finish, type Work } from '../engine/steps.js';
import { ABSENT, type Document, Unplaced } from '../values/abstract-document.js';
import { LATER, type SchemaNode, type Walk } from './schema.js';

/** Values that one step reads. */
const STEP_VALUES = 64;

/** What an asynchronous call adds to a walk. */
export interface Pacer {
  /** Whether a value has too much in it for one step. */
  isLarge(node: number): boolean;
  /** Reads a large string, raw value or unknown value. */
  readLarge(node: number, schema: SchemaNode): Work<unknown>;
}

export class SchemaWalk implements Walk {
  readonly document: Document;
  private readonly pacer: Pacer | undefined;
  private values = 0;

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
    const { read } = schema.kind;
    if (read === undefined || this.isDue() || this.isLarge(node)) return LATER;
    return this.isNull(node, schema) ? null : read(this.document, node);
  }

  *value(node: number, schema: SchemaNode): Work<unknown> {
    const { read, walk, type } = schema.kind;
    if (this.pacer !== undefined) yield;
    if (this.isNull(node, schema)) return null;
    if (walk !== undefined) return yield* walk(this, node, schema);
    const mayBeLong = type === undefined || type === 'string';
    return mayBeLong && this.pacer?.isLarge(node)
      ? yield* this.pacer.readLarge(node, schema)
      : read?.(this.document, node);
  }

  *fields(object: number, keys: readonly string[]): Work<(key: string) => number> {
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

  /** The value of the whole document, with the place of an error found in steps too. */
  *root(schema: SchemaNode): Work<unknown> {
    const { document } = this;
    document.defersErrors = true;
    try {
      return yield* this.value(document.root, schema);
    } catch (error) {
      throw error instanceof Unplaced ? error.make(yield* document.locate(error.node)) : error;
    } finally {
      document.defersErrors = false;
    }
  }

  /** Whether the node is a `null` that the schema allows. For any other of the wrong type, it throws. */
  private isNull(node: number, { kind, nullable }: SchemaNode): boolean {
    const { document } = this;
    // A `numbers` function may have used the document's parser.
    document.check();
    if (nullable && document.type(node) === 'null') return document.literal(node) === null;
    if (kind.type !== undefined) document.expect(node, kind.type);
    return false;
  }
}

export function walkSchema(document: Document, node: number, schema: SchemaNode): unknown {
  return finish(new SchemaWalk(document).value(node, schema));
}
