// Applies a schema of either sort to the text of a document that has come in chunks.
import { withKeyOptions } from '../document/key-options.js';
import { readSource, sourceSubject } from '../document/plain-values.js';
import type { Work } from '../engine/steps.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { validatorOf } from '../schema/any-schema.js';
import { outputOf } from '../schema/standard.js'; // Loads at first use.
import { sharedTapes } from '../values/tape.js';

export function* readKept(kept: Source, settings: Settings, canWait: boolean): Work<unknown> {
  const source = withKeyOptions(kept, settings);
  const validator = validatorOf(settings.schema);
  if (validator === undefined) return readSource(source, settings, sharedTapes);
  const subject = sourceSubject(() => source, canWait);
  const reading = validator.settingsFor(settings, subject);
  const value = readSource(source, reading, sharedTapes);
  return outputOf(yield* validator.settle(validator.begin(value), value, reading, subject));
}
