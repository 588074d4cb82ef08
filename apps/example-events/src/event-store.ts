import { type BatchOptions, type Input, json, Log, LogError, type LogRecord } from "@log/log";

export interface Event<Data> {
  type: string;
  data: Data;
}

export interface StoredEvent<Data> extends Event<Data> {
  entity: string;
  offset: number;
}

type Conditions = Pick<BatchOptions, "expectedKeyOffset" | "producer">;

/** Each round has a winner, so this many commands on one entity at once all get through. */
const MAX_ATTEMPTS = 100;

/** An event is a record: its entity is the key, its type a header, and its data the value. */
export class EventStore<Data> implements AsyncDisposable {
  readonly #log: Log<Data>;

  static async open<Data>(dir: string): Promise<EventStore<Data>> {
    // No compaction, which would keep only each entity's last event.
    return new EventStore(
      await Log.open(dir, { codec: json<Data>(), durability: "fsync", keyIndex: true }),
    );
  }

  private constructor(log: Log<Data>) {
    this.#log = log;
  }

  /** One entity's events, oldest first. The key index finds them without a scan. */
  async load(entity: string): Promise<StoredEvent<Data>[]> {
    const events: StoredEvent<Data>[] = [];
    for await (const record of this.#log.records({ key: entity })) events.push(eventOf(record));
    return events;
  }

  /**
   * Stores the event that `decide` makes of the entity's history, and resolves to its offset. If
   * the entity has changed meanwhile, `decide` is asked again. It refuses a command by throwing.
   */
  async execute(entity: string, decide: (history: Event<Data>[]) => Event<Data>): Promise<number> {
    for (let attempt = 1; ; attempt++) {
      const history = await this.load(entity);
      const event = decide(history);
      const expectedKeyOffset = history.at(-1)?.offset ?? null;
      try {
        return await this.record(entity, event, { expectedKeyOffset });
      } catch (error) {
        const isConflict = error instanceof LogError && error.code === "LOG_CONFLICT";
        if (!isConflict || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** Stores an event that is already decided. With a `producer`, a repeat stores nothing. */
  record(entity: string, { type, data }: Event<Data>, options?: Conditions): Promise<number> {
    return this.#log.append(data as Input<Data>, { ...options, key: entity, headers: { type } });
  }

  /** Every entity's events in the order of the log, and then new ones until the store closes. */
  async *follow(): AsyncGenerator<StoredEvent<Data>> {
    for await (const record of this.#log.records({ follow: true })) yield eventOf(record);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#log.close();
  }
}

function eventOf<Data>({ offset, key, headers, value }: LogRecord<Data>): StoredEvent<Data> {
  const type = headers?.type;
  if (key === undefined || type === undefined) {
    throw new Error(`The record at offset ${offset} is not an event: it needs a key and a type.`);
  }
  return { entity: key.toString(), offset, type, data: value };
}
