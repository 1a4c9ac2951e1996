// Node has WebAssembly, but its type declarations do not. This is the part that the library uses.
declare namespace WebAssembly {
  type ModuleImports = Record<string, (...numbers: number[]) => void>;

  class Module {
    constructor(bytes: Uint8Array);
    static exports(module: Module): { name: string; kind: string }[];
  }

  class Instance {
    constructor(module: Module, imports: Record<string, ModuleImports>);
    readonly exports: Record<string, unknown>;
  }

  interface Memory {
    readonly buffer: ArrayBuffer;
  }

  function compile(bytes: ArrayBuffer): Promise<Module>;
}
