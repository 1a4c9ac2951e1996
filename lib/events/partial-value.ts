// Builds a value from events, in such a way that it can be looked at after any of them.
import { Event, Flag, Problem, Tag } from '../engine/layout.js';
import { keyError } from '../errors/messages.js';
import type { Place } from '../errors/positions.js';
import { KEY_FLAGS } from '../input/options.js';
import { joinText } from '../input/wtf8.js';
import type { Window } from '../ndjson/window.js';
import { pointerOf } from '../query/pointer.js';
import { auxOf, lowOf, tagOf } from '../values/cell.js';
import { defineOwn, type PlainObject, setOwn } from '../values/properties.js';
import type { Reader } from '../values/reader.js';

/** A container that has not closed. */
class Open {
  readonly container: PlainObject | unknown[];
  readonly outer: Open | undefined;
  /** The name or the index of the child that is being read. */
  key: string | number;
  /** These three are for the options about keys: the keys so far, where a `constructor` is, and whether it is left out. */
  seen: Set<string> | undefined = undefined;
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
    const { words } = events;
    for (const end = events.tape.cellsEnd / 8; events.cell < end; ) {
      const { cell } = events;
      if (tagOf(words, cell) !== Tag.Custom) {
        this.add(events.next());
        continue;
      }
      const event: Event = auxOf(words, events.cell++);
      if (event === Event.Key) this.name(events.next() as string, lowOf(words, cell));
      else if (event > Event.Key) this.extend(events.next() as string, event === Event.LastPart);
      else if (event >= Event.EndObject) this.open = this.open.outer as Open;
      else this.enter(event === Event.StartObject ? {} : []);
    }
  }

  /** Adds to the string that is growing, or begins one. */
  extend(part: string, isLast: boolean): void {
    const text = this.text === undefined ? part : joinText(this.text, part);
    if (this.text === undefined) this.add(text);
    else if (part !== '') this.set(text);
    this.text = isLast ? undefined : text;
  }

  private enter(container: PlainObject | unknown[]): void {
    this.add(container);
    this.open = new Open(container, this.open);
  }

  private add(value: unknown): void {
    if (typeof this.open.key === 'number') this.open.key++;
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

  /** Begins a member, and applies the options about keys. `offset` is that of the key in the window. */
  private name(key: string, offset: number): void {
    const { open, flags, window } = this;
    open.key = key;
    if ((flags & KEY_FLAGS) === 0) return;
    open.isRemoved = false;
    if ((flags & Flag.RejectDuplicates) !== 0) {
      open.seen ??= new Set();
      if (open.seen.has(key)) throw this.refuse(Problem.DuplicateKey, open, window.placeAt(offset));
      open.seen.add(key);
    }
    if ((flags & (Flag.RejectProto | Flag.RemoveProto)) === 0) return;
    if (key === 'constructor' || key === '__proto__') open.place = window.placeAt(offset);
    if (key === '__proto__') this.forbid(open);
    if (key === 'prototype' && open.outer?.key === 'constructor') this.forbid(open.outer);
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
