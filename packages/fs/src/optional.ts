import { isInstalled, loadModule } from "./resolution.js";

/** Users add this one themselves, so its absence is nothing to speak of. */
const OPT_IN = "mmap-io";

let hasWarned = false;

/**
 * A native module, loaded at its first use. It is `undefined` when the module is not installed or
 * does not load here, and every caller has another way.
 */
export function optional<Module, Binding>(
  name: string,
  bind: (module: Module) => Binding,
): () => Binding | undefined {
  let tried = false;
  let binding: Binding | undefined;
  return () => {
    if (tried) return binding;
    tried = true;
    try {
      const module = loadModule(name);
      if (module !== undefined) binding = bind(module as Module);
      else if (name !== OPT_IN) warnIfBundled();
    } catch {
      binding = undefined;
    }
    return binding;
  };
}

/** In an installed package, a missing module was left out on purpose. A bundle loses it unasked. */
function warnIfBundled(): void {
  if (hasWarned || isInstalled()) return;
  hasWarned = true;
  process.emitWarning(
    "The log has been bundled without its native modules, koffi and @node-rs/crc32. It is slower without them, and except on Windows its lock then needs the flock command. Mark commit-log (or @log/*) as external in the bundler, or install the two beside the bundle.",
    { code: "LOG_NATIVE_MODULES_MISSING" },
  );
}
