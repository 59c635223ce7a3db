import type { AtBlock } from "../chain/client.js";
import { inBatches, readRange } from "../chain/reads/batches.js";
import { readStepPage } from "../chain/reads/custody.js";
import { entryOfStep, type IndexedStep, saveEntries } from "./entries.js";
import { indexedStone, STONES } from "./stones.js";
import type { Index, Subject } from "./subject.js";

/** The steps of a stone that the index lacks. A step never changes, so none is read twice. */
interface Journey {
  readonly id: number;
  readonly steps: readonly IndexedStep[];
}

export const JOURNEYS: Subject<Journey> = {
  table: "journeys",
  count: STONES.count,
  read: (index, ids, at) => inBatches(ids, async (id) => ({ id, steps: await readNewSteps(index, id, at) })),
  save(db, { id, steps }, block) {
    db.run("insert into journeys values (?1, ?2) on conflict do update set block = max(block, ?2)", id, block);
    saveEntries(
      db,
      steps.map((step) => entryOfStep(id, step)),
    );
  },
};

async function readNewSteps({ client, db }: Index, id: number, at: AtBlock): Promise<IndexedStep[]> {
  const stone = indexedStone(db, id);
  if (stone === undefined) return [];
  const { childIds, registrar: actor, registeredAt: time, registeredBlock: block } = stone;
  const [known] = db.numbers("select coalesce(max(step), 0) from entries where stone = ? and step > 0", id);
  const isReenrolled = childIds.length === 1 && indexedStone(db, childIds[0])?.descent.reenrolled;
  // The first step is always the registration, so a stone that never moved costs no call.
  const from = Math.max(1, known);
  const steps = await readRange(from, stone.stepCount, (offset, limit) =>
    readStepPage(client, { stoneId: id, offset, limit }, at),
  );
  return [
    ...(known === 0 ? [{ step: 1, action: "registered" as const, actor, time, block }] : []),
    ...steps.map((step, place) => ({
      ...step,
      step: from + place + 1,
      ...(isReenrolled && step.action === "cut" && { reenrolled: true as const }),
    })),
  ];
}
