// Builds a value from events, in such a way that it can be looked at after any of them.
import { longestSpelling } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Event, Flag, Problem, Ruling, Tag } from '../engine/layout.js';
import { keyError } from '../errors/messages.js';
import type { Place } from '../errors/positions.js';
import { KEY_FLAGS } from '../input/options.js';
import { Allowance, MANY_ENTRIES, VALUE_BYTES } from '../limits/allowance.js';
import { ENTRIES } from '../limits/engine.js';
import { pointerOf } from '../query/pointer.js';
import type { Window } from '../stream/window.js';
import { auxOf, lowOf, tagOf } from '../values/cell.js';
import { KeyCount } from '../values/key-count.js';
import { defineOwn, type PlainObject, setOwn } from '../values/properties.js';
import type { Reader } from '../values/reader.js';
import { textBytesOf } from '../values/tape-heap.js';

/** A container that has not closed. */
class Open {
  readonly container: PlainObject | unknown[];
  readonly outer: Open | undefined;
  /** The name or the index of the child that is being read. */
  key: string | number;
  /** For an object: its members so far, and from `MANY_ENTRIES` of them on, its distinct keys. */
  members = 0;
  keyCount: KeyCount | undefined = undefined;
  /** For the options about keys: the keys so far, and the last one's ruling and place, and whether it is left out. */
  seen: Set<string> | undefined = undefined;
  ruling = Ruling.Allowed;
  place: Place | undefined = undefined;
  isRemoved = false;

  constructor(container: PlainObject | unknown[], outer: Open | undefined) {
    this.container = container;
    this.outer = outer;
    this.key = Array.isArray(container) ? -1 : '';
  }
}

export class PartialValue {
  /** Whether the value has changed since this was last cleared. */
  hasChanged = false;
  private readonly window: Window;
  private readonly flags: number;
  /** An array whose one element is the root, so that the root is set as any child is. */
  private readonly holder: unknown[] = [];
  private open = new Open(this.holder, undefined);
  /** The string that is growing. */
  private text: string | undefined = undefined;
  /** The bytes that each of its characters takes. */
  private width: 1 | 2 = 1;
  private readonly allowance = new Allowance();

  constructor(window: Window, flags: number) {
    this.window = window;
    this.flags = flags;
  }

  get value(): unknown {
    return this.holder[0];
  }

  get isInString(): boolean {
    return this.text !== undefined;
  }

  /** Takes all the events of a tape. The window must begin with its piece. */
  take(events: Reader): void {
    const { words, tape } = events;
    this.allowance.count(textBytesOf(tape));
    for (const end = tape.cellsEnd / 8; events.cell < end; ) {
      const { cell } = events;
      this.allowance.count(VALUE_BYTES);
      if (tagOf(words, cell) !== Tag.Custom) {
        this.add(events.next());
        continue;
      }
      const event: Event = auxOf(words, events.cell++);
      if (event > Event.Key && tagOf(words, events.cell) === Tag.Wide) this.width = 2;
      if (event === Event.Key) this.name(events.next() as string, lowOf(words, cell));
      else if (event > Event.Key) this.extend(events.next() as string, event === Event.LastPart);
      else if (event >= Event.EndObject) this.open = this.open.outer as Open;
      else this.enter(event === Event.StartObject ? {} : []);
    }
  }

  /** Adds to the string that is growing, or begins one. */
  extend(part: string, isLast: boolean): void {
    const text = this.text === undefined ? part : this.allowance.join(this.text, part, this.width);
    if (this.text === undefined) this.add(text);
    else if (part !== '') this.set(text);
    this.text = isLast ? undefined : text;
    if (isLast) this.width = 1;
  }

  /** Lets go of the value. No event may follow. */
  release(): void {
    this.holder.length = 0;
    this.open = new Open(this.holder, undefined);
    this.text = undefined;
  }

  private enter(container: PlainObject | unknown[]): void {
    this.add(container);
    this.open = new Open(container, this.open);
  }

  private add(value: unknown): void {
    const { open, allowance } = this;
    if (typeof open.key === 'number') {
      if (++open.key >= MANY_ENTRIES) allowance.store(open.container as unknown[], open.key, value);
    } else if (++open.members >= MANY_ENTRIES && !open.isRemoved) {
      open.keyCount ??= KeyCount.of(open.container, open.members, allowance);
      open.keyCount?.add(open.key);
    }
    this.set(value);
  }

  /** Gives the child that is being read this value. */
  private set(value: unknown): void {
    const { container, key, isRemoved } = this.open;
    if (isRemoved) return;
    if (typeof key === 'string') setOwn(container as PlainObject, key, value);
    else if (key in Array.prototype) defineOwn(container, key, value);
    else (container as unknown[])[key] = value;
    this.hasChanged = true;
  }

  /** Begins a member, and does what the core's policy says of its key. `offset` is that of the key in the window. */
  private name(key: string, offset: number): void {
    const { open, flags, window } = this;
    open.key = key;
    if ((flags & KEY_FLAGS) === 0) return;
    open.isRemoved = false;
    if ((flags & Flag.RejectDuplicates) !== 0) {
      open.seen ??= new Set();
      if (open.seen.has(key)) throw this.refuse(Problem.DuplicateKey, open, window.placeAt(offset));
      this.allowance.grow(ENTRIES, open.seen.size);
      open.seen.add(key);
    }
    if ((flags & (Flag.RejectProto | Flag.RemoveProto)) === 0) return;
    const start = window.start + offset;
    const end = Math.min(window.end, start + longestSpelling(key.length));
    open.ruling = core.ruleOnKey(window.bytes, start, end, (open.outer as Open).ruling);
    if (open.ruling !== Ruling.Allowed) open.place = window.placeAt(offset);
    if (open.ruling === Ruling.Forbidden) this.forbid(open);
    if (open.ruling === Ruling.ForbidsOuter) this.forbid(open.outer as Open);
  }

  /** Throws for the member of this object that is being read, or removes it, as `protoKeys` says. */
  private forbid(object: Open): void {
    if ((this.flags & Flag.RejectProto) !== 0) throw this.refuse(Problem.ForbiddenKey, object, object.place as Place);
    // The value of a `constructor` may have been handed out already, so it does not get its `prototype` either.
    object.isRemoved = this.open.isRemoved = true;
    this.hasChanged ||= Object.hasOwn(object.container, object.key);
    delete (object.container as PlainObject)[object.key];
  }

  private refuse(problem: Problem, object: Open, place: Place): Error {
    const steps: (string | number)[] = [];
    for (let open = object; open.outer !== undefined; open = open.outer) steps.push(open.key);
    return keyError(problem, object.key as string, { ...place.details(), pointer: pointerOf(steps.reverse()) });
  }
}
