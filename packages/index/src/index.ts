export { memoryIndex, mmapIndex, type SparseIndexOptions, sparseIndex } from "./factories.js";
export type { Index, IndexContext, IndexFactory } from "./types.js";
