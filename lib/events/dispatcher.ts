// Calls a handler for the events of a tape, and does what it answers.
import { Event, Tag, Wanted } from '../engine/layout.js';
import { isPromise } from '../engine/promises.js';
import type { Settings } from '../input/options.js';
import type { Window } from '../stream/window.js';
import { auxOf, skipValue, tagOf } from '../values/cell.js';
import type { Reader } from '../values/reader.js';
import { type EventHandler, SKIP, STOP } from './handler.js';
import { EventReader } from './reader.js';

export class Dispatcher {
  readonly reader: EventReader;
  private readonly handler: EventHandler;
  private readonly signal: AbortSignal | undefined;
  private readonly takesParts: boolean;
  /** The event that the handler has last answered, or `Event.Unread` for a scalar. */
  private last = Event.Unread;

  constructor(window: Window, settings: Settings, handler: EventHandler) {
    const { key, value, stringPart } = handler;
    const wanted = (key ? Wanted.Keys : 0) | (value ? Wanted.Values : 0) | (stringPart ? Wanted.Parts : 0);
    this.reader = new EventReader(window, settings, wanted);
    this.handler = handler;
    this.signal = settings.signal;
    this.takesParts = stringPart !== undefined;
  }

  /** Goes on with a tape. Returns undefined at its end, `STOP`, or a promise of the handler's, for `obey`. */
  run(events: Reader): PromiseLike<unknown> | typeof STOP | undefined {
    const { handler, signal, takesParts } = this;
    const { words } = events;
    const end = events.tape.cellsEnd / 8;
    while (events.cell < end) {
      if (signal?.aborted) throw signal.reason;
      const tag = tagOf(words, events.cell);
      let event = Event.Unread;
      let answer: unknown;
      if (tag === Tag.Custom) {
        event = auxOf(words, events.cell++);
        if (event === Event.Key) answer = handler.key?.(events.next() as string);
        else answer = this.call(event, events);
      } else if (takesParts && (tag === Tag.Narrow || tag === Tag.Wide || tag === Tag.Shared)) {
        answer = handler.stringPart?.(events.next() as string, true);
      } else {
        const scalar = events.next();
        answer = handler.value?.(scalar);
      }
      if (answer === undefined) continue;
      this.last = event;
      if (isPromise(answer)) return answer;
      if (this.obey(answer, events)) return STOP;
    }
    return undefined;
  }

  /** Takes the answer to the last event, and returns whether it is to stop. */
  obey(answer: unknown, events: Reader): boolean {
    const { last } = this;
    if (answer === SKIP && last === Event.Key) this.skip(events, 0);
    if (answer === SKIP && (last === Event.StartObject || last === Event.StartArray)) this.skip(events, 1);
    return answer === STOP;
  }

  private call(event: Event, events: Reader): unknown {
    const { handler } = this;
    switch (event) {
      case Event.StartObject:
        return handler.startObject?.();
      case Event.EndObject:
        return handler.endObject?.();
      case Event.StartArray:
        return handler.startArray?.();
      case Event.EndArray:
        return handler.endArray?.();
      case Event.Part:
      case Event.LastPart:
        return handler.stringPart?.(events.next() as string, event === Event.LastPart);
      default:
        return undefined;
    }
  }

  /** Passes the rest of a value of which `open` containers have begun. What the tape lacks of it is left to the core. */
  private skip(events: Reader, open: number): void {
    const { words } = events;
    const end = events.tape.cellsEnd / 8;
    let nesting = open;
    while (events.cell < end) {
      const { cell } = events;
      const event = tagOf(words, cell) === Tag.Custom ? auxOf(words, cell) : undefined;
      events.cell = event === undefined ? skipValue(words, cell) : cell + (event >= Event.Key ? 2 : 1);
      if (event === Event.StartObject || event === Event.StartArray) nesting++;
      if (event === Event.EndObject || event === Event.EndArray) nesting--;
      if (nesting === 0) return;
    }
    this.reader.skip(nesting);
  }
}
