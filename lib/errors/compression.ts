import { describePlace, JsonSyntaxError } from './classes.js';

export interface Compression {
  /** The bytes that the format begins with. */
  readonly magic: readonly number[];
  /** Names the format, and says what to do. */
  readonly advice: string;
}

const other = (name: string, command: string, magic: number[]): Compression => ({
  magic,
  advice: `These are ${name} bytes. Decompress them first, as with ${command}`,
});

const ZSTD_CURE = 'zstd -d, or use parseFile in Node 22.15 or later';

const COMPRESSIONS: readonly Compression[] = [
  { magic: [0x1f, 0x8b], advice: 'These are gzip bytes. Decompress them first, or use parseFile' },
  other('xz', 'xz -d', [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00]),
  ...Array.from('123456789', (level) => other('bzip2', 'bzip2 -d', [0x42, 0x5a, 0x68, level.charCodeAt(0)])),
  other('zip', 'unzip', [0x50, 0x4b, 0x03, 0x04]),
  other('zip', 'unzip', [0x50, 0x4b, 0x05, 0x06]),
  other('zstd', ZSTD_CURE, [0x28, 0xb5, 0x2f, 0xfd]),
  other('zstd', ZSTD_CURE, [0x50, 0x2a, 0x4d, 0x18]),
  other('LZ4', 'lz4 -d', [0x04, 0x22, 0x4d, 0x18]),
];

export function compressionOf(head: Uint8Array): Compression | undefined {
  return COMPRESSIONS.find(({ magic }) => magic.every((byte, at) => head[at] === byte));
}

/** Whether more bytes could still show that these are compressed. */
export function mayBeCompressed(head: Uint8Array): boolean {
  return COMPRESSIONS.some(({ magic }) => head.length < magic.length && head.every((byte, at) => magic[at] === byte));
}

/** The error for input whose first bytes are `head`. Its code is the one that a scan of them would give. */
export function compressedError(head: Uint8Array, advice: string): JsonSyntaxError {
  const place = { offset: 0, line: 1, column: 1 };
  const message = `Expected JSON but found compressed data${describePlace(place)}. ${advice}`;
  return new JsonSyntaxError(head[0] < 0x80 ? 'UNEXPECTED_TOKEN' : 'INVALID_UTF8', message, place);
}

export function refuseCompressed(head: Uint8Array): void {
  const compression = compressionOf(head);
  if (compression !== undefined) throw compressedError(head, compression.advice);
}
