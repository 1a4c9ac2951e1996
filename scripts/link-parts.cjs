// Runs the parts of the library when they are first needed. The build puts this in dist/main.js, after `SOURCES`, which
// has a way to get the functions of each part by their names: the part's own, and that name with ' shared' after it. Each
// takes `link`, and an object on which it sets `exports`.
//
// Parts meet through this list and not through `require`. So a part that loads late still joins this copy of the
// library, even if a test runner or a reloader has emptied the cache of modules since.
const parts = new Map();

/** Returns what a part exports. `bind` gets that too, and again when a part that is still running has ended. */
function link(name, bind) {
  const part = parts.get(name) ?? run(name);
  const exported = part.exports();
  bind?.(exported);
  if (bind !== undefined) part.waiting?.push(bind);
  return exported;
}

function run(name) {
  const part = { exports: undefined, waiting: [] };
  parts.set(name, part);
  let hasRun = false;
  try {
    SOURCES[name.split(' ')[0]]()[name](link, part);
    hasRun = true;
  } finally {
    // The stack may have been full, or no file could be opened. The next call tries again.
    if (!hasRun) parts.delete(name);
  }
  for (const bind of part.waiting) bind(part.exports());
  part.waiting = undefined;
  return part;
}

// biome-ignore lint/correctness/noUnusedVariables: `SOURCES` calls it
function builtIn(name, byRequire) {
  let found;
  try {
    found = byRequire();
  } catch (error) {
    found = process.getBuiltinModule?.(name);
    if (!found) throw error;
  }
  return {
    [name](_, part) {
      part.exports = () => found;
    },
  };
}

/** Gives an object some members as read-only values. The first read of one that `early` names loads that part. */
link.expose = (object, members, early = {}) => {
  for (const name of Object.keys(members)) {
    const plain = { value: members[name], enumerable: true, configurable: true };
    const get = () => {
      link(early[name]);
      Reflect.defineProperty(object, name, plain);
      return plain.value;
    };
    Object.defineProperty(
      object,
      name,
      Object.hasOwn(early, name) ? { get, enumerable: true, configurable: true } : plain,
    );
  }
  return object;
};

module.exports = link;
