// Packages that few runs need. Each is loaded by its first use, which cannot wait for an `import()`.
import type { decompress as decompressZstd } from "fzstd";

interface DemanglerGlue {
  __wbg_set_wasm(exports: unknown): void;
  demangle_any(name: string): string;
}

let demangler: DemanglerGlue | undefined;

function packages(): NodeJS.Require {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url);
}

/** Expands data to at most `size` bytes. It throws if the data is damaged. */
export function decompress(compressed: Uint8Array, size: number, format: "zlib" | "zstd"): Uint8Array {
  if (format === "zlib")
    return process.getBuiltinModule("node:zlib").inflateSync(compressed, { maxOutputLength: size });
  const zstd: { decompress: typeof decompressZstd } = packages()("fzstd");
  return zstd.decompress(compressed, new Uint8Array(size));
}

/** The whole of a C++ or Rust symbol, with its parameters. Any other name comes back as it is. */
export function demangleSymbol(name: string): string {
  try {
    const whole = (demangler ??= loadDemangler()).demangle_any(name);
    // Where it fails, it drops the underscore that macOS puts before a C name.
    return `_${whole}` === name ? name : whole;
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    // A name that exhausts its stack leaves the instance unusable.
    demangler = undefined;
    return name;
  }
}

/** The package's own entry imports its WebAssembly as a module, which only bundlers can do. */
function loadDemangler(): DemanglerGlue {
  const load = packages();
  const glue: DemanglerGlue = load("gecko-profiler-demangle/index_bg.js");
  const bytes = process.getBuiltinModule("node:fs").readFileSync(load.resolve("gecko-profiler-demangle/index_bg.wasm"));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
    "./index_bg.js": { ...glue },
  } as never);
  glue.__wbg_set_wasm(exports);
  (exports.__wbindgen_start as () => void)();
  return glue;
}
