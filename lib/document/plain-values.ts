// Makes the plain values of a whole source. An index is built only where a schema or a reviver needs one.

import { slab } from '../engine/memory.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { compile } from '../schema/compile.js';
import { DECLINED, project } from '../schema/project.js';
import { atOnce, type Subject } from '../schema/standard.js';
import { walkSchema } from '../schema/walk.js';
import { readRange } from '../values/read-source.js';
import { revive, wantsSource } from '../values/revive.js';
import { sharedTapes, type TapeSpace } from '../values/tape.js';
import { indexSource } from './index-document.js';
import { plainValue } from './json-value.js';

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
