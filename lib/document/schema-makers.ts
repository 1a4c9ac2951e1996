// The makers behind `t`: those of schema/, and the one whose values are documents.

import { Flag } from '../engine/layout.js';
import { KEY_FLAGS, Settings } from '../input/options.js';
import { FROM_BYTES } from '../input/read.js';
import { Source } from '../input/source.js';
import { ALTERNATIVES } from '../schema/alternatives.js';
import { SchemaNode } from '../schema/schema.js';
import { makers } from '../schema/t.js';
import { IndexDocument } from './index-document.js';
import { type JsonValue, rootValue } from './json-value.js';

const settingsOfParts = new WeakMap<Settings, Settings>();

/** A part is read with the call's options about numbers. It has been checked, and the options about keys applied. */
function settingsForPart(given: Settings): Settings {
  let settings = settingsOfParts.get(given);
  if (settings === undefined) {
    settings = new Settings();
    settings.flags = given.flags & ~(KEY_FLAGS | Flag.Lenient);
    settings.maxDepth = given.maxDepth;
    settings.convertNumber = given.convertNumber;
    settingsOfParts.set(given, settings);
  }
  return settings;
}

function openPart(raw: unknown, given: unknown): JsonValue {
  const bytes = raw as Uint8Array;
  const settings = settingsForPart(given as Settings);
  return rootValue(IndexDocument.unread(new Source(bytes, 0, bytes.length, settings.flags, FROM_BYTES), settings));
}

const ON_DEMAND = new SchemaNode(ALTERNATIVES.transform, [makers.raw(undefined)], [], { call: openPart });

const MAKERS = { ...makers, ondemand: () => ON_DEMAND };

export function makeSchema(name: keyof typeof MAKERS, first?: unknown, ...rest: unknown[]): SchemaNode {
  return MAKERS[name](first, ...rest);
}
