// The formats of streams. The rest of the library knows them only by the traits in this table.
import { Byte } from '../engine/bytes.js';
import { Separation } from '../engine/layout.js';

/**
 * `'concatenated'` has any white space between records, `'lines'` has exactly one a line, `'json-seq'` is RFC 7464,
 * `'comma'` has a comma between records, and `'sse'` is server-sent events.
 */
export type ReadFormat = 'concatenated' | 'lines' | 'json-seq' | 'comma' | 'sse';

/** `'lines'` has one record a line, `'array'` is one JSON array, `'json-seq'` is RFC 7464, and `'sse'` is server-sent events. */
export type WriteFormat = 'lines' | 'array' | 'json-seq' | 'sse';

/** This stands for a byte that a format does not have. */
export const NO_BYTE = -1;

/** How records are told apart when they are read. A format has at most one of the first three traits. */
interface Traits {
  /** Whether each record is exactly one line. */
  readonly isOneLine: boolean;
  /** A control character that comes before each record. It must not be white space or 0. */
  readonly marker: number;
  readonly hasCommas: boolean;
  /** Whether the records are the elements of an array, so that a bracket ends them and no bad one can be passed over. */
  readonly isArray: boolean;
  /** What cuts the input up: the splitter of JSON values, or that of server-sent events. */
  readonly framer: 'values' | 'events';
  /** What an error calls the marker or the comma. */
  readonly separatorName: string;
}

export interface RecordFormat extends Traits {
  /** The byte that has to stand between two records. Without one, any line may begin a record. */
  readonly separator: number;
  /** The byte that ends a record for certain, even a bad one. */
  readonly boundary: number;
  /** The first three traits, as the core takes them. */
  readonly separation: number;
}

/** The text around records when they are written. A record has no control character, so it cannot break out of this. */
export interface Framing {
  readonly beforeFirst: string;
  readonly before: string;
  readonly after: string;
  readonly end: string;
  readonly empty: string;
}

const PLAIN = { isOneLine: false, marker: NO_BYTE, hasCommas: false, isArray: false } as const;

function reading(given: Partial<Traits>): RecordFormat {
  const traits: Traits = { ...PLAIN, framer: 'values', separatorName: "','", ...given };
  const { isOneLine, marker, hasCommas } = traits;
  const separator = hasCommas ? Byte.Comma : marker;
  const separation = isOneLine ? Separation.Lines : hasCommas ? Separation.Commas : Math.max(marker, 0);
  return { ...traits, separator, boundary: isOneLine ? Byte.LineFeed : marker, separation };
}

const around = (before: string, after: string): Framing => ({ beforeFirst: before, before, after, end: '', empty: '' });

export const FORMATS: Record<ReadFormat, { read: RecordFormat }> & Record<WriteFormat, { write: Framing }> = {
  sse: { read: reading({ framer: 'events' }), write: around('data: ', '\n\n') },
  concatenated: { read: reading({}) },
  lines: { read: reading({ isOneLine: true }), write: around('', '\n') },
  array: { write: { beforeFirst: '[', before: ',', after: '', end: ']', empty: '[]' } },
  'json-seq': {
    read: reading({ marker: 0x1e, separatorName: 'a record separator, U+001E,' }),
    write: around('\x1e', '\n'),
  },
  comma: { read: reading({ hasCommas: true }) },
};

/** The format of the records that `arrayAt` gives. */
export const IN_ARRAY: RecordFormat = reading({ hasCommas: true, isArray: true });

const namesFor = (use: string): string[] => Object.entries(FORMATS).flatMap(([name, row]) => (use in row ? name : []));
export const FORMAT_NAMES = { read: namesFor('read'), write: namesFor('write') };
