import type { ReadClient } from "../../chain/client.js";
import { messageOf } from "../../errors.js";
import { readAllRepeats } from "../../indexer/repeats.js";
import { repeatText } from "../../indexer/wording.js";
import type { Log } from "../log.js";

/** Few enough that a look ends within seconds, and the watcher can stop. */
const A_LOOK = { mostSearches: 10, mostSigned: 400 };

/** Makes the search that a registrar's client may have skipped, and logs each repeat once. */
export class RepeatWatch {
  private readonly told = new Set<string>();
  private failure?: string;

  constructor(
    private readonly client: ReadClient,
    private readonly log: Log,
    private readonly onRepeat: (stolen: boolean) => void,
  ) {}

  /** A search that fails is logged, and does not make the watcher unhealthy: no report waits on it. */
  async look(stopping: AbortSignal): Promise<void> {
    const failure = await this.search(stopping).catch(messageOf);
    if (failure && failure !== this.failure && !stopping.aborted)
      this.log.warn({ cause: failure }, "cannot search for repeats");
    this.failure = failure;
  }

  /** Goes on until every stone that can be searched has been. */
  private async search(stopping: AbortSignal): Promise<undefined> {
    for (let left = Infinity; !stopping.aborted; ) {
      const { stones, unsearched, unavailable } = await readAllRepeats(this.client, A_LOOK);
      for (const [stone, { repeats }] of stones) {
        for (const repeat of repeats.filter(({ earlier }) => earlier)) {
          const { relation, stolen } = repeat;
          const key = `${stone}/${repeat.stone}/${relation}/${stolen}`;
          if (this.told.has(key)) continue;
          this.told.add(key);
          this.onRepeat(stolen);
          this.log[stolen ? "error" : "warn"](
            { stone, repeats: repeat.stone, relation, stolen },
            repeatText(stone, repeat),
          );
        }
      }
      if (unsearched + unavailable === 0 || unsearched + unavailable >= left) return;
      left = unsearched + unavailable;
    }
  }
}
