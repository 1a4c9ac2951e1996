// Reads the command line.
import { parseArgs } from 'node:util';

export const HELP = `Usage: skimjson <command> [options] [files...]

  check [files...]           Say where each file stops being JSON
      --lines                Expect one document a line (implied by .ndjson and .jsonl)
  query <path> [files...]    Print what a JSON Pointer or JSONPath matches, one result a line
      -r, --raw              Print strings without quotes or escapes
  format [files...]          Indent or minify, keeping numbers, escapes and comments as written
      --indent N             Indent by N spaces, from 0 to 10 (default 2)
      --minify               Leave out all white space
      --write                Replace each file, in place of printing it
  bench [file] [pointers...] Time skimjson beside JSON.parse on the file, or on a generated document

  --jsonc                    Accept comments and trailing commas (implied by .jsonc)
  -h, --help                 Print this
  -v, --version              Print the version

No file, or -, means standard input. An input may be gzip, zstd or Brotli (.br).
The exit status is 1 for bad JSON, and 2 for wrong usage or a file that cannot be read or written.

Examples:
  skimjson query '$.rows[*].id' dump.json.gz
  skimjson query -r /msg app.log
  skimjson format --write --jsonc tsconfig.json
`;

/** The command line is wrong. */
export class UsageError extends Error {}

const OPTIONS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  jsonc: { type: 'boolean' },
  lines: { type: 'boolean' },
  raw: { type: 'boolean', short: 'r' },
  indent: { type: 'string' },
  minify: { type: 'boolean' },
  write: { type: 'boolean' },
} as const;

const OPTIONS_OF = {
  check: ['jsonc', 'lines'],
  query: ['jsonc', 'raw'],
  format: ['jsonc', 'indent', 'minify', 'write'],
  bench: ['jsonc'],
} as const;

export interface Flags {
  readonly jsonc?: boolean | undefined;
  readonly lines?: boolean | undefined;
  readonly raw?: boolean | undefined;
  readonly write?: boolean | undefined;
  /** The number of spaces that was asked for. `--minify` asks for 0. */
  readonly indent: number | undefined;
}

export interface Invocation {
  readonly command: keyof typeof OPTIONS_OF | 'help' | 'version';
  /** What follows the command, apart from options. */
  readonly operands: readonly string[];
  readonly flags: Flags;
}

function split(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\.\s/)[0]);
  }
}

function readIndent(indent: string | undefined, minify: boolean | undefined): number | undefined {
  if (indent === undefined) return minify ? 0 : undefined;
  if (minify) throw new UsageError('--indent does not go with --minify');
  if (!/^(\d|10)$/.test(indent)) throw new UsageError(`--indent takes a number from 0 to 10, not '${indent}'`);
  return Number(indent);
}

const isCommand = (name: string): name is keyof typeof OPTIONS_OF => Object.hasOwn(OPTIONS_OF, name);

export function readArguments(args: string[]): Invocation {
  const { values, positionals } = split(args);
  const [command, ...operands] = positionals;
  const flags = { ...values, indent: readIndent(values.indent, values.minify) };
  if (values.help || command === 'help') return { command: 'help', operands, flags };
  if (values.version) return { command: 'version', operands, flags };
  if (command === undefined) throw new UsageError('Expected a command: check, query, format or bench');
  if (!isCommand(command)) throw new UsageError(`Expected check, query, format or bench but found '${command}'`);
  const allowed: readonly string[] = OPTIONS_OF[command];
  const other = Object.keys(values).find((name) => !allowed.includes(name));
  if (other !== undefined) throw new UsageError(`${command} has no option --${other}`);
  if (values.lines && values.jsonc) throw new UsageError('--lines does not go with --jsonc');
  return { command, operands, flags };
}
