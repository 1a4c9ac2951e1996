import { IndexDocument } from '../document/index-document.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { Flag } from '../engine/layout.js';
import { KEY_FLAGS, Settings } from '../input/options.js';
import { FROM_BYTES } from '../input/read.js';
import { Source } from '../input/source.js';
import { ALTERNATIVES } from '../schema/alternatives.js';
import type { PlainMakers, PlainSchema } from '../schema/makers.js';
import { SchemaNode } from '../schema/schema.js';
import { makers } from '../schema/t.js';

/** The makers of schemas. */
export interface SchemaMakers extends PlainMakers {
  /** Any value, as an on-demand document that has its own copy of the bytes. A type argument is not checked. */
  ondemand<T = unknown>(): PlainSchema<JsonValue<T>>;
}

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

/** Makes schemas: the fields to read, and their types. */
export const t = Object.freeze({ ...makers, ondemand: () => ON_DEMAND }) as unknown as Readonly<SchemaMakers>;
