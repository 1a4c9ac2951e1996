// Supplies a pump with the chunks of a file, which is opened when the first is asked for.
import type { ChunkSupply, ReadAhead } from '../../stream/chunk-pump.js';
import type { Pulled } from '../../stream/pump.js';
import { type FilePath, InputFile } from './input-file.js';

export class FileSupply implements ChunkSupply {
  readsAhead: ReadAhead = 'never';
  protected readonly stopper = new AbortController();
  private readonly path: FilePath;
  private opening: Promise<InputFile> | undefined = undefined;
  private file: InputFile | undefined = undefined;

  constructor(path: FilePath) {
    this.path = path;
  }

  async next(): Promise<Pulled> {
    if (this.file === undefined) {
      this.opening = InputFile.open(this.path, this.stopper.signal);
      this.file = await this.opening;
      await this.begin(this.file);
    }
    const value = await this.read(this.file);
    return { done: value === undefined, value };
  }

  checkEnd(): void {
    this.file?.checkEnd();
  }

  async close(): Promise<void> {
    this.stopper.abort();
    const closed = this.opening?.then(
      (file) => file.close(),
      () => {},
    );
    // Opening a device may wait for ever.
    if (this.file === undefined) closed?.catch(() => {});
    else await closed;
  }

  protected async begin(file: InputFile): Promise<void> {
    if (file.size !== undefined) this.readsAhead = 'always';
  }

  protected read(file: InputFile): Promise<Uint8Array | undefined> {
    return file.read();
  }
}
