// What the options of all calls that read a stream have in common.
import { Settings } from '../input/options.js';

/** The default of `maxBytes` for a part of a stream that has to be held whole. */
export const HELD_BYTES = 256 << 20;

export const STREAM_DEFAULTS: Settings = Object.assign(new Settings(), { maxBytes: HELD_BYTES });

export function refuseComments({ allowsComments }: Settings): void {
  if (allowsComments) throw new TypeError("Expected no syntax: 'jsonc' here. It is for whole documents");
}
