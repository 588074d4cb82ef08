import { createRequire } from "node:module";

const requireHere = createRequire(import.meta.url);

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
      binding = bind(requireHere(name));
    } catch {
      binding = undefined;
    }
    return binding;
  };
}
