// Makes the plain values of a whole source. An index is built only where a schema or a reviver needs one.

import { type Reused, sharedText, slab } from '../engine/memory.js';
import { atOnce } from '../engine/steps.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { compile } from '../schema/compile.js'; // Loads at first use.
import { DECLINED, project } from '../schema/project.js';
import type { Subject } from '../schema/standard.js';
import { walkSchema } from '../schema/walk.js'; // Loads at first use.
import { readRange } from '../values/read-source.js';
import { revive, wantsSource } from '../values/revive.js'; // Loads at first use.
import { sharedTapes, type TapeSpace } from '../values/tape.js';
import { indexSource } from './index-document.js'; // Loads at first use.
import { plainValue } from './json-value.js'; // Loads at first use.
import { openInput } from './open-input.js';

/** Does what `readSource` does for an input. `text` receives the bytes of a string. */
export function readValues(
  input: unknown,
  settings: Settings,
  text: Reused = sharedText,
  tapes = sharedTapes,
): unknown {
  // Users' functions may parse again, and must not overwrite bytes that are still to be read.
  const schemaCallsBack = settings.schema !== undefined && compile(settings.schema).callsBack;
  const callsBack = schemaCallsBack || settings.reviver !== undefined || settings.convertNumber !== undefined;
  return readSource(openInput(input, settings, callsBack ? slab : text), settings, tapes);
}

/** Returns the plain values of a source, after the schema and then the reviver. */
export function readSource(source: Source, settings: Settings, tapes: TapeSpace): unknown {
  const { schema, reviver } = settings;
  if (reviver !== undefined && wantsSource(reviver)) {
    const document = indexSource(source, settings, slab);
    return plainValue(document, document.root, schema);
  }
  const value = schema === undefined ? readRange(source, settings, tapes) : readSchema(source, settings, tapes);
  return reviver === undefined ? value : revive(value, reviver);
}

function readSchema(source: Source, settings: Settings, tapes: TapeSpace): unknown {
  const compiled = compile(settings.schema);
  const value = project(source, source.start, source.end, compiled, settings, tapes);
  if (value !== DECLINED) return value;
  // A Parser's own buffer is free again, unless users' code may run. The shared one is needed for `t.unknown()`.
  const isFree = tapes !== sharedTapes && settings.convertNumber === undefined && !compiled.callsBack;
  const document = indexSource(source, settings, isFree ? tapes : slab);
  return walkSchema(document, document.root, compiled.schema);
}

/** Lets a Standard Schema's validator read the input again. `open` gives its source, in memory that stays. */
export function sourceSubject(open: () => Source, canWait: boolean): Subject {
  return {
    canWait,
    read: (settings) => atOnce(() => readSource(open(), settings, sharedTapes)),
    find: (settings) =>
      atOnce(() => {
        const document = indexSource(open(), settings, slab);
        return [document, document.root];
      }),
  };
}

/** The same for the input of a synchronous call. */
export function inputSubject(input: unknown, settings: Settings): Subject {
  return sourceSubject(() => openInput(input, settings, slab), false);
}
