// The targets of views' proxies. `util.inspect` goes past a proxy's traps, and would find an empty target. So a target
// has a prototype with two hooks, which `util.inspect` reads first. The traps hide that prototype from programs.
import { INSPECT, type Inspect, type InspectOptions } from '../preview.js';

/** What the hooks need of a view. */
export interface Shown {
  filled(): unknown;
  /** Returns what `util.inspect` is to show in place of the proxy. */
  show(options: InspectOptions, inspect: Inspect): unknown;
}

export class ObjectTarget {
  readonly #view: Shown;

  constructor(view: Shown) {
    this.#view = view;
  }

  static {
    addHooks(ObjectTarget.prototype, (target) => (#view in target ? target.#view : undefined));
  }
}

export class ArrayTarget extends Array<unknown> {
  readonly #view: Shown;

  constructor(view: Shown) {
    super();
    this.#view = view;
  }

  static {
    addHooks(ArrayTarget.prototype, (target) => (#view in target ? target.#view : undefined));
  }
}

/** A hook acts only if it is read from the target itself. Through the proxy it is like a property that is not there. */
function addHooks(prototype: object, ownerOf: (target: object) => Shown | undefined): void {
  const inherited = Object.getPrototypeOf(prototype);
  function add(key: symbol, hook: (view: Shown) => unknown): void {
    Object.defineProperty(prototype, key, {
      get(this: object): unknown {
        const view = ownerOf(this);
        return view === undefined ? Reflect.get(inherited, key, this) : hook(view);
      },
      set(this: object, value: unknown): void {
        Reflect.set(inherited, key, value, this);
      },
    });
  }
  Reflect.deleteProperty(prototype, 'constructor');
  add(INSPECT, (view) => (depth: number | null, options: InspectOptions, inspect: Inspect) => {
    return view.show({ ...options, depth }, inspect);
  });
  // `console.dir` and the messages of `assert` do not call the first hook.
  add(Symbol.toStringTag, (view) => void view.filled());
}

/** The prototype that a target has as far as programs can tell. */
export function seenPrototypeOf(target: object): object | null {
  const prototype = Object.getPrototypeOf(target);
  if (prototype === ObjectTarget.prototype) return Object.prototype;
  return prototype === ArrayTarget.prototype ? Array.prototype : prototype;
}
