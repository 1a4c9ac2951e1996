// The `skimjson` command.
import { getSystemErrorMap } from 'node:util';
import { isJsonError } from '../index.js';
import { RefusedFile } from './access.js';
import { type Flags, HELP, type Invocation, readArguments, UsageError } from './arguments.js';
import { bench, benchGenerated } from './bench.js';
import { check } from './check.js';
import { format } from './format.js';
import { Input, nameOf } from './input.js';
import { OutputError, print } from './output.js';
import { eraseProgress } from './progress.js';
import { checkPointer, prepareQuery } from './query.js';
import { complain, reportFault } from './report.js';

/** The build puts the package's version here. */
declare const SKIMJSON_VERSION: string;

const enum Exit {
  BadJson = 1,
  CannotRun = 2,
}

/** The worst status so far is the process's. */
function fail(status: Exit): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}

/** The message of a system error, without the call and the path that Node adds to it. */
function describe({ code, errno, message }: NodeJS.ErrnoException): string {
  const [name, meaning] = getSystemErrorMap().get(errno ?? 0) ?? [];
  return code !== undefined && name === code ? `${meaning} (${code})` : message;
}

/** Runs an action on each input. A failure with one does not stop the others. */
async function forEachInput(paths: readonly string[], flags: Flags, action: (input: Input) => Promise<void>) {
  for (const path of paths.length === 0 ? ['-'] : paths) {
    let input: Input | undefined;
    try {
      input = await Input.open(path, flags);
      await action(input);
      if (input.isBlank) complain(`${nameOf(path)}: Found no document. The input is empty`);
    } catch (error) {
      const isFault = isJsonError(error);
      if (isFault && input !== undefined) await reportFault(error, input);
      else if (error instanceof RefusedFile || 'code' in Object(error))
        complain(`${nameOf(path)}: ${describe(error as Error)}`);
      else throw error;
      // A decompressor's error has no system call, and means that the file is damaged.
      const isDamaged = input?.file.isCompressed && !(error instanceof RefusedFile || 'syscall' in Object(error));
      fail(isFault || isDamaged ? Exit.BadJson : Exit.CannotRun);
    } finally {
      await input?.file.close();
    }
  }
}

async function run({ command, operands, flags }: Invocation): Promise<unknown> {
  const [first, ...rest] = operands;
  switch (command) {
    case 'help':
      return print(HELP);
    case 'version':
      return print(`${SKIMJSON_VERSION}\n`);
    case 'check':
      return forEachInput(operands, flags, check);
    case 'query':
      return forEachInput(rest, flags, prepareQuery(first, flags));
    case 'format':
      if (flags.write && (first === undefined || operands.includes('-'))) throw new UsageError('--write needs files');
      return forEachInput(operands, flags, (input) => format(input, flags));
    case 'bench':
      rest.forEach(checkPointer);
      return first === undefined ? benchGenerated() : forEachInput([first], flags, (input) => bench(input, rest));
  }
}

async function main(): Promise<void> {
  try {
    await run(readArguments(process.argv.slice(2)));
  } catch (error) {
    if (error instanceof OutputError && error.isClosedPipe) return;
    complain(`skimjson: ${(error as Error).message}`);
    if (error instanceof UsageError) complain("Run 'skimjson --help' for the commands and their options.");
    fail(Exit.CannotRun);
  } finally {
    eraseProgress();
  }
}

void main();
