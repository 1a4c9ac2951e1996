// Places for errors. To find one takes a pass over the input, so code that makes an error runs twice: it is stopped
// when it asks for the place, and run again once that has been worked out in steps.
import type { Fault } from '../bridge/addon.js';
import type { ErrorDetails, JsonError } from '../errors.js';
import { isSpace } from '../input/bytes.js';
import { explainFault } from '../input/explain.js';
import { locateInSteps } from '../input/read.js';
import { FROM_BYTES, Source } from '../input/source.js';
import { finish, STEP_BYTES, type Steps } from '../input/steps.js';

/** Thrown for a fact that is not known yet. `learn` makes it known. */
class Unknown {
  readonly learn: Steps<void>;

  constructor(learn: Steps<void>) {
    this.learn = learn;
  }
}

let isAttempting = false;

/** Gives what `find` gives: in steps under `attempt`, and otherwise at once. */
export function onRequest<T>(find: (key: number) => Steps<T>): (key: number) => T {
  const known = new Map<number, T>();
  function* learn(key: number): Steps<void> {
    known.set(key, yield* find(key));
  }
  return (key) => {
    if (!known.has(key)) {
      if (isAttempting) throw new Unknown(learn(key));
      finish(learn(key));
    }
    return known.get(key) as T;
  };
}

export function* attempt<T>(action: () => T): Steps<T> {
  for (;;) {
    let unknown: Unknown;
    try {
      isAttempting = true;
      return action();
    } catch (error) {
      if (!(error instanceof Unknown)) throw error;
      unknown = error;
    } finally {
      isAttempting = false;
    }
    yield* unknown.learn;
  }
}

/** A source whose places come from elsewhere. */
class PlacedSource extends Source {
  private readonly place: (position: number) => ErrorDetails;

  constructor({ bytes, start, end, flags }: Source, place: (position: number) => ErrorDetails) {
    super(bytes, start, end, flags, FROM_BYTES);
    this.place = place;
  }

  override locate(position: number): ErrorDetails {
    return this.place(position);
  }
}

/** `source` is `original` or an edited copy of it. */
export function withPlacesOnRequest(source: Source, original: Source): Source {
  return new PlacedSource(
    source,
    onRequest((position) => locateInSteps(original, original.start + position - source.start)),
  );
}

/** More than a message reads on either side of a fault, white space apart. */
const CONTEXT_BYTES = 64;

/** The message looks back for the token before the fault, so it gets an excerpt without the white space between. */
export function* explainInSteps(
  source: Source,
  [problem, expected, offset]: Fault,
  maxDepth: number,
): Steps<JsonError> {
  const { bytes, start, end, flags } = source;
  const at = start + offset;
  const place = yield* locateInSteps(source, at);
  let gap = at;
  while (gap > start && isSpace(bytes[gap - 1])) if (--gap % STEP_BYTES === 0) yield;
  const before = gap - start > CONTEXT_BYTES ? Buffer.of(0x20, bytes[gap - 1]) : bytes.subarray(start, gap);
  const excerpt = Buffer.concat([before, bytes.subarray(at, Math.min(at + CONTEXT_BYTES, end))]);
  const placed = new PlacedSource(new Source(excerpt, 0, excerpt.length, flags, FROM_BYTES), () => place);
  return explainFault(placed, [problem, expected, before.length], 0, maxDepth);
}
