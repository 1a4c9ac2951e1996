// Reads the command line.
import { parseArgs } from 'node:util';

export const HELP = `Usage: skimjson <command> [options] [files...]

  check [files...]           Say where each file stops being JSON
  describe [files...]        List each path with its types, counts, range and an example
      --schema               Print a TypeScript schema that accepts every document
  query [path] [files...]    Print what a JSON Pointer or JSONPath matches, one result a line
      --where EXPR           Keep only the documents, or the matches, that pass a JSONPath filter
      --fields a,b.c         Print an object of just those fields for each
      --csv                  Print those fields as CSV
      --no-escape-formulas   In CSV, put no ' before a string that a spreadsheet would run
      --count                Print only the number of results
      -r, --raw              Print strings without quotes or escapes
  format [files...]          Indent or minify, keeping numbers, escapes and comments as written
      --indent N             Indent by N spaces, from 0 to 10 (default 2), or by tabs with 'tab'
      --minify               Leave out all white space
      --write                Replace each file, in place of printing it
      --check                Name each file that --write would change, and then exit with 1
  bench [file] [pointers...] Time skimjson beside JSON.parse on the file, or on a generated document

  --lines                    In check, describe and query, expect one document a line
  --skip-bad                 In describe and query, report bad records and go on
  --jsonc                    Accept comments and trailing commas (implied by .jsonc)
  --allow-non-finite         Accept NaN, Infinity and -Infinity
  -h, --help                 Print this
  -v, --version              Print the version

No file, or -, means standard input. An input may be gzip, zstd or Brotli (.br).
The exit status is 1 for bad JSON, and 2 for wrong usage or a file that cannot be read or written.

Examples:
  skimjson describe app.log
  skimjson query --where "@.level == 'error'" --fields time,req.url --csv app.log
  skimjson query '$.rows[?@.total > 100].id' dump.json.gz
  skimjson format --write --jsonc tsconfig.json
`;

/** The command line is wrong. */
export class UsageError extends Error {}

const OPTIONS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  jsonc: { type: 'boolean' },
  'allow-non-finite': { type: 'boolean' },
  lines: { type: 'boolean' },
  'skip-bad': { type: 'boolean' },
  schema: { type: 'boolean' },
  where: { type: 'string', multiple: true },
  fields: { type: 'string', multiple: true },
  csv: { type: 'boolean' },
  'no-escape-formulas': { type: 'boolean' },
  count: { type: 'boolean' },
  raw: { type: 'boolean', short: 'r' },
  indent: { type: 'string' },
  minify: { type: 'boolean' },
  write: { type: 'boolean' },
  check: { type: 'boolean' },
} as const;

type Name = keyof typeof OPTIONS;

const OPTIONS_OF_ALL: readonly Name[] = ['jsonc', 'allow-non-finite'];

const OPTIONS_OF = {
  check: ['lines'],
  describe: ['lines', 'skip-bad', 'schema'],
  query: ['lines', 'skip-bad', 'where', 'fields', 'csv', 'no-escape-formulas', 'count', 'raw'],
  format: ['indent', 'minify', 'write', 'check'],
  bench: [],
} satisfies Record<string, readonly Name[]>;

const COMMANDS = 'check, describe, query, format or bench';

const CLASHES: readonly (readonly [Name, Name])[] = [
  ['indent', 'minify'],
  ['lines', 'jsonc'],
  ['check', 'write'],
  ['count', 'fields'],
];

/** An option, the one that it needs, and advice. */
const NEEDS: readonly (readonly [Name, Name, string])[] = [
  ['csv', 'fields', ', as in --fields id,user.name. skimjson describe lists them'],
  ['no-escape-formulas', 'csv', ''],
];

export type Flags = Omit<ReturnType<typeof split>['values'], 'indent'> & {
  /** The number of spaces that was asked for, or a tab. `--minify` asks for 0. */
  readonly indent: number | '\t' | undefined;
};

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

function readIndent(indent: string | undefined, minify: boolean | undefined): Flags['indent'] {
  if (indent === undefined) return minify ? 0 : undefined;
  if (indent === 'tab') return '\t';
  if (/^(\d|10)$/.test(indent)) return Number(indent);
  throw new UsageError(`--indent takes a number from 0 to 10, not '${indent}'. For tabs, pass --indent tab`);
}

const isCommand = (name: string): name is keyof typeof OPTIONS_OF => Object.hasOwn(OPTIONS_OF, name);

export function readArguments(args: string[]): Invocation {
  const { values, positionals } = split(args);
  const [command, ...operands] = positionals;
  const flags = { ...values, indent: readIndent(values.indent, values.minify) };
  if (values.help || command === 'help') return { command: 'help', operands, flags };
  if (values.version) return { command: 'version', operands, flags };
  if (command === undefined) throw new UsageError(`Expected a command: ${COMMANDS}`);
  if (!isCommand(command)) throw new UsageError(`Expected ${COMMANDS} but found '${command}'`);
  const allowed: readonly string[] = [...OPTIONS_OF_ALL, ...OPTIONS_OF[command]];
  const other = Object.keys(values).find((name) => !allowed.includes(name));
  if (other !== undefined) throw new UsageError(`${command} has no option --${other}`);
  for (const [one, another] of CLASHES) {
    if (one in values && another in values) throw new UsageError(`--${one} does not go with --${another}`);
  }
  for (const [one, needed, advice] of NEEDS) {
    if (one in values && !(needed in values)) throw new UsageError(`--${one} needs --${needed}${advice}`);
  }
  return { command, operands, flags };
}
