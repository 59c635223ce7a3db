import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { createInterface } from "node:readline";
import * as z from "zod";
import { InputError } from "../errors.js";
import { writeDurably } from "../store/durable-file.js";

const FORMAT = "facetproof-journal";
const VERSION = 1;
const CHECKSUM_LENGTH = 8;

const preambleSchema = z.object({ format: z.literal(FORMAT), version: z.int() });
const headerSchema = preambleSchema.extend({ genesisTime: z.int() });

const recordSchema = z.object({
  /** Absent when only the clock was moved. */
  call: z.object({ method: z.string(), params: z.array(z.unknown()) }).optional(),
  /** The first block that the call mined. */
  block: z.object({ number: z.int(), timestamp: z.int(), receiptsRoot: z.string() }).optional(),
  /** How far the chain's clock was ahead of the machine's afterwards. */
  aheadSeconds: z.int(),
});
export type JournalRecord = z.infer<typeof recordSchema>;

/** An append-only file of lines, each a checksum, a space and a JSON value. The first line is the header. */
export class Journal {
  private constructor(
    readonly path: string,
    readonly genesisTime: number,
    private readonly file: FileHandle,
  ) {}

  /** Opens the journal, or starts one whose chain begins at `now`. */
  static async open(path: string, now: number): Promise<Journal> {
    if (!existsSync(path)) await writeDurably(path, encode({ format: FORMAT, version: VERSION, genesisTime: now }));
    const { genesisTime } = await readHeader(path);
    return new Journal(path, genesisTime, await open(path, "a"));
  }

  /**
   * Yields every record, and cuts off a last line that a crash left unfinished: that one was never acknowledged.
   * Damage anywhere else would lose acknowledged history, so it is an error and the file is left as it is.
   */
  async *recover(): AsyncGenerator<JournalRecord> {
    const { size } = await this.file.stat();
    let soundBytes = 0;
    let lineNumber = 0;
    for await (const line of linesOf(this.path)) {
      lineNumber++;
      const end = soundBytes + line.length + 1;
      // A power cut can leave zeros where the disk had not yet written, even before a line's end.
      if (end > size || (end === size && line.includes("\0"))) break;
      const record = recordSchema.safeParse(decode(line));
      if (record.success) yield record.data;
      else if (lineNumber > 1) throw this.damagedAt(lineNumber);
      soundBytes = end;
    }
    if (soundBytes < size) await this.file.truncate(soundBytes);
  }

  /** Resolves once the record is on the disk. */
  async append(record: JournalRecord): Promise<void> {
    await this.file.appendFile(encode(record));
    await this.file.datasync();
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private damagedAt(lineNumber: number): InputError {
    return new InputError(
      `${this.path} is damaged at line ${lineNumber}. Restore it from a backup, or delete that line and all after it ` +
        "to go back to the chain as it was then.",
    );
  }
}

async function readHeader(path: string): Promise<z.infer<typeof headerSchema>> {
  for await (const line of linesOf(path)) {
    const value = decode(line);
    const version = preambleSchema.safeParse(value).data?.version ?? VERSION;
    if (version > VERSION) {
      throw new InputError(`${path} has version ${version}, and this release reads ${VERSION}. Upgrade facetproof.`);
    }
    const header = headerSchema.safeParse(value);
    if (header.success) return header.data;
    break;
  }
  throw new InputError(`${path} does not start as a chain journal does. Restore it, or give another --data folder.`);
}

/** Read as Latin-1, so that a line's length is its size in bytes even where it is damaged. */
async function* linesOf(path: string): AsyncGenerator<string> {
  const input = createReadStream(path, "latin1");
  try {
    yield* createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY });
  } finally {
    input.destroy();
  }
}

function encode(value: object): string {
  const json = JSON.stringify(value);
  return `${checksumOf(Buffer.from(json))} ${json}\n`;
}

function decode(line: string): unknown {
  const json = Buffer.from(line.slice(CHECKSUM_LENGTH + 1), "latin1");
  return line.startsWith(`${checksumOf(json)} `) ? JSON.parse(json.toString()) : undefined;
}

function checksumOf(json: Buffer): string {
  return createHash("sha256").update(json).digest("hex").slice(0, CHECKSUM_LENGTH);
}
