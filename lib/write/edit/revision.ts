// One state of a draft, and the edits that lead to the next. An edit makes new containers on the way from the root to
// its place, and shares all else.

import type { Style } from '../../document/indent.js';
import { finish } from '../../engine/steps.js';
import { describePlace, JsonLimitError, JsonSyntaxError, JsonTypeError, type TypeCode } from '../../errors/classes.js';
import { describeMissingElement, describeMissingField } from '../../errors/messages.js';
import { encodeText } from '../../input/read.js';
import { byteString } from '../../input/wtf8.js';
import type { Allowance } from '../../limits/allowance.js';
import { indexOfStep, pointerOf } from '../../query/pointer.js';
import { withArticle } from '../../values/type-errors.js';
import { type Attached, attachedBetween, joinGapsWithout, makeWay } from './attached.js';
import { CHILD_BYTES, type Child, Container, NO_NAME, type Value } from './container.js';
import { type Gap, joinGaps } from './gaps.js';
import { hasChildren, layOut, makeRoom, reindent, styleAt, styleBeside, withComments } from './style.js';
import { Excerpt } from './text.js';

/** The keys and indexes of a pointer. */
export type Path = readonly string[];

/** A value of the draft, and the style of the place that it was found at. */
export interface Taken {
  readonly value: Value;
  readonly style: Style;
}

/** What is put in: a new value as minified JSON, or one that is moved or copied. */
export type Content = string | Taken;

/** What all revisions of a draft have in common. */
export interface Frame {
  /** The bytes before and after the root. */
  readonly outsideSize: number;
  readonly maxBytes: number;
  readonly maxDepth: number;
  readonly allowance: Allowance;
  /** Whether the comments about a child are part of it. */
  readonly attachesComments: boolean;
  /** The style at the root. */
  style(): Style;
  /** For an input that has only comments: the error for a path that needs a value. Its root has a size of 0. */
  readonly emptiness: JsonSyntaxError | undefined;
}

/** One step on the way down. */
interface Link {
  readonly container: Container;
  readonly place: number;
  readonly child: Child;
}

/** The error for the last step of `path`, which `parent` does not have. */
function missing(parent: Value, path: Path): JsonTypeError {
  const step = path[path.length - 1];
  const { text, node, start } = parent instanceof Container ? parent.excerpt : parent;
  const position = text.source === undefined ? {} : finish(text.source.locate(start));
  const place = { ...position, pointer: pointerOf(path.slice(0, -1)) };
  const error = (code: TypeCode, message: string, pointer = pointerOf(path)): JsonTypeError =>
    new JsonTypeError(code, message + describePlace(place), { ...place, pointer });
  if (!(parent instanceof Container)) {
    const found = withArticle(text.document.type(node));
    return error('WRONG_TYPE', `Expected an object or an array but found ${found}`, place.pointer);
  }
  if (parent.isObject) return error('NO_SUCH_FIELD', describeMissingField(step));
  return error('INDEX_OUT_OF_BOUNDS', describeMissingElement(indexOfStep(step) ?? step, parent.length));
}

/** The child that a step names, if there is one. */
function linkTo(container: Container, step: string): Link | undefined {
  const place = container.isObject ? container.placeOf(step) : indexOfStep(step);
  if (place === undefined || place >= container.length) return undefined;
  return { container, place, child: container.child(place) };
}

/**
 * Makes the value to put in. `model` is the value that the new one replaces or joins. The style is worked out only if
 * it matters.
 */
function contentValue(content: Content, style: () => Style, model: Value | undefined): Value {
  if (typeof content !== 'string') return reindent(content.value, content.style, style());
  if (!hasChildren(content)) return Excerpt.of(content);
  return layOut(content, model === undefined ? style() : styleBeside(model, style()));
}

export class Revision {
  readonly root: Value;
  readonly frame: Frame;

  constructor(root: Value, frame: Frame) {
    this.root = root;
    this.frame = frame;
  }

  /** The bytes of the whole text, as UTF-8. */
  get size(): number {
    return this.frame.outsideSize + this.root.size;
  }

  /** Returns this revision, unless it has grown since `earlier` and is past `maxBytes`. */
  withinLimit(earlier: Revision): Revision {
    const { maxBytes } = this.frame;
    if (this.size <= maxBytes || this.size <= earlier.size) return this;
    throw new JsonLimitError('CAPACITY', `The edited text would be larger than maxBytes, which is ${maxBytes}`);
  }

  /** The value at a path, or undefined if there is none. */
  find(path: Path): Value | undefined {
    const { value, depth } = this.reach(path);
    return depth === path.length ? value : undefined;
  }

  /** The value at a path, to be put somewhere else. */
  take(path: Path): Taken {
    const links = this.descend(path, path.length);
    return { value: this.valueAt(links), style: this.styleAt(links) };
  }

  /** Replaces a value that exists. */
  replace(path: Path, content: Content): Revision {
    return this.replaceAt(this.descend(path, path.length), content);
  }

  /** Replaces or adds a member, or appends at `-`. At an index of an array, it does what `atIndex` says. */
  put(path: Path, content: Content, atIndex: 'replace' | 'insert'): Revision {
    if (path.length === 0) return this.replaceAt([], content);
    const { links, container, step } = this.parentOf(path);
    const { isObject, length } = container;
    const link = isObject || atIndex === 'replace' ? linkTo(container, step) : undefined;
    if (link !== undefined) return this.replaceAt([...links, link], content);
    const place = isObject || step === '-' ? length : atIndex === 'insert' ? indexOfStep(step) : undefined;
    if (place === undefined || place > length) throw missing(container, path);

    const { gaps, style } = makeRoom(container, place, this.styleAt(links));
    this.frame.allowance.count(4 * step.length);
    const name = isObject ? { key: byteString(encodeText(JSON.stringify(step))), colon: style.colon } : NO_NAME;
    const model = isObject || length === 0 ? undefined : container.child(Math.max(place - 1, 0)).value;
    const value = contentValue(content, () => style, model);
    return this.rebuild(links, container.withNew(place, step, gaps, name, value));
  }

  /** Like `put`, and it makes the containers that are missing on the way: an array before `-`, and else an object. */
  putWithParents(path: Path, json: string): Revision {
    const { maxDepth } = this.frame;
    if (path.length > maxDepth) {
      throw new JsonLimitError('DEPTH', `The pointer has more steps than maxDepth, which is ${maxDepth}`);
    }
    const count = this.reach(path).depth + 1;
    const wrap = (inner: string, step: string): string =>
      step === '-' ? `[${inner}]` : `{${JSON.stringify(step)}:${inner}}`;
    return this.put(path.slice(0, count), path.slice(count).reduceRight(wrap, json), 'replace');
  }

  /** Removes a value and inserts it at `path`, which does not lead through it. */
  move(from: Path, path: Path): Revision {
    const taken = this.take(from);
    const rest = this.remove(from);
    const moved = rest.put(path, taken, 'insert');
    if (!this.frame.attachesComments || path.length === 0) return moved;
    const comments = this.commentsAt(from);
    if (comments.heading === '' && comments.ending === '') return moved;
    const { links, container, step } = moved.parentOf(path);
    const place = linkTo(container, step)?.place ?? container.length - 1;
    const gaps: [Gap, Gap] = [container.gap(place), container.gap(place + 1)];
    const overwrites = container.isObject && rest.find(path) !== undefined;
    const free = overwrites ? makeWay(...gaps, place === container.length - 1, comments) : gaps;
    return moved.rebuild(links, container.withGaps(place, withComments(free, comments)));
  }

  /** Removes an element, or every member with the key. */
  remove(path: Path): Revision {
    if (path.length === 0) {
      throw new JsonSyntaxError('INVALID_PATH', 'The root of a document cannot be removed', { offset: 0 });
    }
    const { links, container, step } = this.parentOf(path);
    const places = container.isObject ? container.placesOf(step) : [indexOfStep(step) ?? container.length];
    if (!(places[0] < container.length)) throw missing(container, path);
    const join = this.frame.attachesComments ? joinGapsWithout : joinGaps;
    const rest = places.reduceRight((left, place) => left.without(place, join), container);
    return this.rebuild(links, rest);
  }

  /**
   * The value of a member of the root, as the root of a revision of its own. Edits there take time that does not depend
   * on how deep it lies, and `withInner` brings their result back.
   */
  inner(key: string): Revision {
    const { value, style } = this.take([key]);
    return new Revision(value, { ...this.frame, style: () => style });
  }

  withInner(key: string, inner: Revision): Revision {
    return this.rebuild(this.descend([key], 1), inner.root);
  }

  /** The last value that exists on a path, and the number of steps to it. That is -1 if there is no root. */
  private reach(path: Path): { value: Value; depth: number } {
    let value = this.root;
    let depth = value.size === 0 ? -1 : 0;
    for (; depth >= 0 && depth < path.length; depth++) {
      const container = Container.open(value);
      const link = container && linkTo(container, path[depth]);
      if (link === undefined) break;
      value = link.child.value;
    }
    return { value, depth };
  }

  private commentsAt(path: Path): Attached {
    const { container, place, child } = this.descend(path, path.length)[path.length - 1];
    return attachedBetween(child.gap, child.name.colon, container.gap(place + 1), place === container.length - 1);
  }

  /** Follows the first `count` steps of a path. */
  private descend(path: Path, count: number): Link[] {
    if (this.root.size === 0) throw this.frame.emptiness;
    const links: Link[] = [];
    for (let value = this.root; links.length < count; ) {
      this.frame.allowance.count(CHILD_BYTES);
      const container = Container.open(value);
      const link = container && linkTo(container, path[links.length]);
      if (link === undefined) throw missing(container ?? value, path.slice(0, links.length + 1));
      links.push(link);
      value = link.child.value;
    }
    return links;
  }

  private parentOf(path: Path): { links: Link[]; container: Container; step: string } {
    const links = this.descend(path, path.length - 1);
    const container = Container.open(this.valueAt(links));
    if (container === undefined) throw missing(this.valueAt(links), path);
    return { links, container, step: path[path.length - 1] };
  }

  private valueAt(links: Link[]): Value {
    return links.at(-1)?.child.value ?? this.root;
  }

  private styleAt(links: Link[]): Style {
    return links.reduce((outer, { container, child }) => styleAt(container, child, outer), this.frame.style());
  }

  private replaceAt(links: Link[], content: Content): Revision {
    const value = contentValue(content, () => this.styleAt(links), this.valueAt(links));
    return this.rebuild(links, value);
  }

  /** The revision that has `value` at the end of the links. */
  private rebuild(links: Link[], value: Value): Revision {
    const { allowance } = this.frame;
    allowance.count(CHILD_BYTES);
    const root = links.reduceRight((inner, { container, place, child }) => {
      allowance.count(CHILD_BYTES);
      return container.withValue(place, child, inner);
    }, value);
    return new Revision(root, this.frame);
  }
}
