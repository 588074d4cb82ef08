import { type FileSystem, readFully, writeFully } from "@log/fs";
import type { IndexContext, IndexFactory } from "@log/index";
import { Random } from "../random.js";
import { type Placed, Subject } from "./subject.js";

const FIRST_POSITION = 140;

/** What one case works with: a place for the index's file, and records to put in it. */
export class Bench {
  readonly random = new Random(1);
  readonly factory: IndexFactory;
  readonly #context: IndexContext;
  readonly #subjects: Subject[] = [];

  constructor(factory: IndexFactory, fs: FileSystem, path: string) {
    this.factory = factory;
    this.#context = { fs, path, baseOffset: 1000, storeId: 0xfedc_ba98, readOnly: false };
  }

  /** Opens the index on a store that holds `records`, and brings it up to date. */
  open(records: readonly Placed[] = [], context: Partial<IndexContext> = {}): Subject {
    const subject = this.openUnchecked(records, context);
    subject.catchUp(subject.endOffset, "open");
    return subject;
  }

  openUnchecked(records: readonly Placed[] = [], context: Partial<IndexContext> = {}): Subject {
    const subject = new Subject(this.factory, { ...this.#context, ...context }, records);
    this.#subjects.push(subject);
    return subject;
  }

  /** Adds `count` records, some of which share an entry. `maxGap` offsets may lie between two. */
  grow(subject: Subject, count: number, maxGap = 0): Subject {
    let offset = subject.endOffset - 1;
    let position = subject.records.at(-1)?.position ?? FIRST_POSITION;
    const records = Array.from({ length: count }, (_, at) => {
      offset += 1 + this.random.below(maxGap + 1);
      if (at === 0 || this.random.chance(0.4)) position += 20 + this.random.below(2000);
      return { offset, position };
    });
    subject.add(records);
    return subject;
  }

  /** The records of an index that was filled and closed. */
  saved(count: number): Placed[] {
    const subject = this.grow(this.open(), count);
    subject.close();
    return subject.records;
  }

  readFile(): Buffer {
    const { fs, path } = this.#context;
    const bytes = Buffer.alloc(fs.stat(path)?.sizeBytes ?? 0);
    if (bytes.length === 0) return bytes;
    const file = fs.open(path, "read");
    readFully(file, bytes, 0);
    file.close();
    return bytes;
  }

  /** Puts `bytes` in the place of the index's file, or with none removes it. */
  replaceFile(bytes?: Uint8Array): void {
    const { fs, path } = this.#context;
    fs.removeSync(path);
    if (bytes === undefined) return;
    const file = fs.open(path, "create");
    writeFully(file, bytes, 0);
    file.close();
  }

  /** Closes all that is open, and gives what went wrong in doing so. */
  closeAll(): unknown[] {
    return this.#subjects.flatMap((subject) => {
      try {
        subject.close();
        return [];
      } catch (error) {
        return [error];
      }
    });
  }
}
