import { type Index, type IndexContext, type IndexFactory, memoryIndex } from "@log/index";

/**
 * An index that never throws. It may be anyone's code, and it is only a cache: one that fails is
 * reported and replaced by an empty one in memory.
 */
export class GuardedIndex {
  /** Goes up whenever the contents are thrown away. */
  generation = 0;
  readonly #context: IndexContext;
  readonly #onError: (error: unknown) => void;
  #index: Index;

  constructor(factory: IndexFactory, context: IndexContext, onError: (error: unknown) => void) {
    this.#context = context;
    this.#onError = onError;
    try {
      this.#index = factory.open(context);
    } catch (error) {
      this.#index = memoryIndex().open(context);
      onError(error);
    }
  }

  get nextOffset(): number {
    return this.#guard(() => Number(this.#index.nextOffset)) ?? this.#context.baseOffset;
  }

  /** Adds the offsets in `[from, to)`. */
  add(from: number, to: number, position: number): void {
    const index = this.#index;
    try {
      if (from < to && index.addRange) index.addRange(from, to, position);
      else for (let offset = from; offset < to; offset++) index.add(offset, position);
    } catch (error) {
      this.replace(error);
    }
  }

  find(offset: number): number | undefined {
    try {
      return this.#index.find(offset);
    } catch (error) {
      this.replace(error);
      return undefined;
    }
  }

  truncate(offset: number): void {
    this.#guard(() => this.#index.truncate(offset));
  }

  clear(): void {
    this.generation++;
    this.truncate(this.#context.baseOffset);
  }

  flush(): void {
    this.#guard(() => this.#index.flush());
  }

  close(): void {
    try {
      this.#index.close();
    } catch (error) {
      this.#onError(error);
    }
  }

  /** Closes the index, and goes on with one that covers the same offsets. */
  handOverTo(index: Index): void {
    this.close();
    this.#index = index;
  }

  replace(reason: unknown): void {
    this.close();
    this.#index = memoryIndex().open(this.#context);
    this.generation++;
    this.#onError(reason);
  }

  #guard<Result>(call: () => Result): Result | undefined {
    try {
      return call();
    } catch (error) {
      this.replace(error);
      return undefined;
    }
  }
}
