// The WebAssembly module as part of the JavaScript, so that no bundler or file tracer can leave it behind.

declare const SKIMJSON_PACKED_MODULE: string;

/**
 * The module, which the build has deflated and then written in base64. It is empty if the build had no toolchain for
 * it.
 */
export const packedModule: string = SKIMJSON_PACKED_MODULE;
