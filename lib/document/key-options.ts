import { NO_BYTES } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Flag, Problem } from '../engine/layout.js';
import { slab } from '../engine/memory.js';
import { finish } from '../engine/steps.js';
import { outOfMemory } from '../errors/classes.js';
import { checkSyntax } from '../errors/messages.js';
import { KEY_FLAGS, type Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { indexSource } from './index-document.js'; // Loads at first use.

/** Throws for a key that the options forbid. Members to remove are blanked in a copy, so no later step sees them. */
export function applyKeyOptions(source: Source, settings: Settings): Source {
  const { bytes, start, end, flags } = source;
  const range = bytes.subarray(start, end);
  const suspect = (flags & (Flag.RejectProto | Flag.RemoveProto)) !== 0 && core.mayNamePrototype(range);
  const walksKeys = suspect || (flags & Flag.RejectDuplicates) !== 0;
  // Key options always validate in full, so that the verdict does not depend on which keys the input happens to have.
  if (walksKeys || (flags & Flag.Lenient) !== 0) checkSyntax(source, settings.maxDepth);
  if (!walksKeys) return source;
  const copy = suspect && (flags & Flag.RemoveProto) !== 0 ? host.allocate(range.length) : NO_BYTES;
  if (copy !== NO_BYTES) copy.set(range);
  const fault = core.checkKeys(bytes, start, end, flags, settings.maxDepth, copy);
  if (fault[0] === Problem.None) return copy === NO_BYTES ? source : source.edited(copy);
  throw fault[0] === Problem.OutOfMemory
    ? outOfMemory()
    : finish(indexSource(source, settings, slab).forbiddenKey(fault));
}

/** Does the same, unless the source has no options about keys. */
export function withKeyOptions(source: Source, settings: Settings): Source {
  return (source.flags & KEY_FLAGS) === 0 ? source : applyKeyOptions(source, settings);
}
