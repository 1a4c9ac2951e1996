// Tells which paths a call has taken. A fast path gives the same answer as its fallback, so only this shows that it ran.
// It has to be loaded before the library, whose core it watches, and so Vitest has it as a set-up file.

/** The members of `Counter` in native/core/layout/calls.h. */
const COUNTERS = ['templateRows', 'sharedRows', 'sharedScans'];

let addon;
/** How often each function of the core has been called, while `pathsOf` is running. */
let calls;

function counting(name, call) {
  return (...given) => {
    if (calls !== undefined) calls[name] = (calls[name] ?? 0) + 1;
    return call(...given);
  };
}

/** A copy of a core's exports whose functions count their calls. Names that begin with `_` are not the core's own. */
function withCounting(exports) {
  const copy = { ...exports };
  for (const [name, call] of Object.entries(exports)) {
    if (name[0] !== '_' && typeof call === 'function') copy[name] = counting(name, call);
  }
  return copy;
}

const { dlopen } = process;
process.dlopen = (module, ...rest) => {
  dlopen(module, ...rest);
  if (typeof module.exports.counted !== 'function') return;
  addon ??= module.exports;
  module.exports = withCounting(module.exports);
};

/** For WebAssembly: the sums of the counters of all instances, which the library drops when it likes. */
const sums = COUNTERS.map(() => 0);

/** The module takes its arguments in slots of its memory, and leaves a number in the first. */
function watchedExports(exports) {
  const watched = withCounting(exports);
  const counts = COUNTERS.map(() => 0);
  let address;
  const addCounts = () => {
    const slots = new Float64Array(exports.memory.buffer, address, 1);
    const [result] = slots;
    for (const counter of counts.keys()) {
      slots[0] = counter;
      exports.counted();
      sums[counter] += slots[0] - counts[counter];
      counts[counter] = slots[0];
    }
    slots[0] = result;
  };
  for (const name of ['project', 'records']) {
    const call = watched[name];
    watched[name] = () => {
      const reply = call();
      addCounts();
      return reply;
    };
  }
  watched._begin = (...given) => {
    address = exports._begin(...given);
    return address;
  };
  return watched;
}

if (process.env.SKIMJSON_KERNEL === 'wasm') {
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Original, given) {
      const instance = new Original(...given);
      return 'counted' in instance.exports ? { exports: watchedExports(instance.exports) } : instance;
    },
  });
}

const readCounters = () => COUNTERS.map((_, counter) => addon?.counted(counter) ?? sums[counter]);

/**
 * Runs `action`, which may be asynchronous. Returns by how much each of the core's counters has risen on this thread, and
 * how often each function of lib/engine/core.ts has been called. One that was not called counts as 0.
 */
export function pathsOf(action) {
  const before = readCounters();
  const seen = {};
  calls = seen;
  const finish = () => {
    calls = undefined;
    for (const [counter, value] of readCounters().entries()) seen[COUNTERS[counter]] = value - before[counter];
    return new Proxy(seen, { get: (_, name) => (name === 'then' ? undefined : (seen[name] ?? 0)) });
  };
  let result;
  try {
    result = action();
  } catch (error) {
    finish();
    throw error;
  }
  if (!(result instanceof Promise)) return finish();
  return result.then(finish, (error) => {
    finish();
    throw error;
  });
}
