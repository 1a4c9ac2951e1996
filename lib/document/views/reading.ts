// Makes the values of a view from the nodes of its document.
import { Flag } from '../../engine/layout.js';
import { VALUE_BYTES } from '../../limits/allowance.js';
import type { Document } from '../../values/abstract-document.js';
import type { Container } from '../../values/properties.js';
import { ArrayView } from './array.js';
import type { Reading } from './container.js';
import { isPlainAtOnce } from './costs.js';
import { ObjectView } from './object.js';

/**
 * Gives a view of a node of a document that has been checked. `onWaste` is called once the view has cost more than
 * plain values would have.
 */
export function viewAt(document: Document, node: number, onWaste?: () => void): unknown {
  return new DocumentReading(document, onWaste === undefined ? 0 : document.weight(node), onWaste).value(node);
}

class DocumentReading implements Reading {
  work: number;
  private readonly document: Document;
  private readonly worth: number;
  private onWaste: (() => void) | undefined;
  /** Whether values are being made, so that only a `numbers` function can be running. */
  private isBusy: boolean;

  constructor(document: Document, worth: number, onWaste: (() => void) | undefined) {
    this.work = 0;
    this.document = document;
    this.worth = worth;
    this.onWaste = onWaste;
    this.isBusy = false;
  }

  spend(work: number): void {
    this.work += work;
    if (this.work < this.worth) return;
    this.onWaste?.();
    this.onWaste = undefined;
  }

  open(): Document {
    if (this.isBusy) throw new TypeError('A numbers function cannot use the view whose numbers it converts');
    this.document.check();
    return this.document;
  }

  value(node: number): unknown {
    const { document } = this;
    const type = document.type(node);
    document.allowance.count(VALUE_BYTES);
    if (type === 'string') {
      const text = document.string(node);
      document.allowance.count(2 * text.length);
      return text;
    }
    if (type === 'number') return this.number(node);
    if (type !== 'object' && type !== 'array') return document.literal(node);
    if (isPlainAtOnce(document, node, type === 'array')) return this.plain(node);
    return (type === 'array' ? new ArrayView(this, node) : new ObjectView(this, node)).proxy;
  }

  plain(container: number): Container {
    return this.guarded(() => this.document.plain(container) as Container);
  }

  part(container: number, first: number, last: number, place: number): Container {
    return this.guarded(() => this.document.part(container, first, last, place));
  }

  private number(node: number): unknown {
    const { document } = this;
    const { flags } = document.settings;
    if ((flags & (Flag.BigInts | Flag.NumberText)) === 0) return document.number(node);
    // Bigints leave a safe integer as it is, while a `numbers` function has to see every number.
    const integer = (flags & Flag.NumberText) === 0 ? document.plainInteger(node) : undefined;
    return integer ?? this.guarded(() => document.value(node));
  }

  /** A `numbers` function may also parse, and so take the memory that the document was lent. */
  private guarded<T>(make: () => T): T {
    let made: T;
    this.open();
    this.isBusy = true;
    try {
      made = make();
    } finally {
      this.isBusy = false;
    }
    this.document.check();
    return made;
  }
}
