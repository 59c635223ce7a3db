import { seededRandom } from "../../oracle/geometry/random.js";
import { registryCollection } from "../../oracle/indexer/collection.js";
import { withIndex } from "../../oracle/indexer/open.js";
import { searchAmong } from "../../oracle/lookup/search.js";
import { specimenOfScan } from "../../oracle/lookup/specimen.js";
import { EVERYDAY_INSTRUMENT } from "../../oracle/simulation/instrument.js";
import { median } from "../../oracle/verdict/measure/statistics.js";
import { knownNumbered, scanOf, stoneNumbered } from "./lookup/parcel.js";
import { recutTable } from "./lookup/recuts.js";
import { BenchRegistry } from "./lookup/registry.js";
import { markdownTable } from "./table.js";

const PROCESSES = 5;
const SIZE_HEADER = [
  "Stones",
  "Build CPU (s)",
  "Index (MB)",
  "`identify` CPU (s)",
  "Wall (s)",
  "Memory (MB)",
  "`find` CPU (s)",
];
const FOUND_HEADER = [
  "Look-ups",
  "Short-listed",
  "Same",
  "Possible",
  "Other stones listed",
  "Others possible",
  "Others matched",
];

/** Look-ups among simulated stones of one size and cut grade, scanned on an everyday instrument. */
export async function run({ quick }: { quick: boolean }): Promise<string> {
  const [sizes, lookUps, recuts] = quick ? [[200, 2000], 20, 2] : [[10_000, 100_000], 1000, 20];
  const registry = await BenchRegistry.start((id) => id <= PROCESSES);
  try {
    const rows = [];
    for (const size of sizes) rows.push(await sizeRow(registry, size));
    const found = markdownTable(FOUND_HEADER, [await foundRow(registry, lookUps)]);
    return [markdownTable(SIZE_HEADER, rows), found, await recutTable(recuts)].join("\n\n");
  } finally {
    await registry.stop();
  }
}

async function sizeRow(registry: BenchRegistry, size: number): Promise<number[]> {
  await registry.growTo(size);
  const random = seededRandom(size);
  const runs: Awaited<ReturnType<BenchRegistry["command"]>>[] = [];
  for (let id = 1; id <= PROCESSES; id++) {
    const result = await registry.command("identify", scanOf(stoneNumbered(id), random, EVERYDAY_INSTRUMENT));
    if (JSON.parse(result.stdout).matches[0]?.id !== id) throw new Error(`Stone ${id} was missed: ${result.stdout}`);
    runs.push(result);
  }
  const times = [median(runs.map(({ cpuSeconds }) => cpuSeconds)), median(runs.map(({ wallSeconds }) => wallSeconds))];
  const megabytes = Math.max(...runs.map((result) => result.peakMegabytes));
  const find = await registry.command("find", `lot${size}`);
  return told([size, registry.buildSeconds, registry.megabytes, ...times, megabytes, find.cpuSeconds]);
}

/** In one process, with the signatures read once and each reference made again from its number. */
function foundRow({ client, count }: BenchRegistry, lookUps: number): Promise<number[]> {
  return withIndex(client, async (index) => {
    const all = registryCollection(index);
    const pages = [...all.pages()];
    const random = seededRandom(1);
    let [listed, same, possible, othersListed, othersPossible, othersMatched] = [0, 0, 0, 0, 0, 0];
    for (let done = 1; done <= lookUps; done++) {
      const id = 1 + random.integer(count);
      const open = async (key: number) => {
        if (key === id) listed++;
        else othersListed++;
        return knownNumbered(key);
      };
      const specimen = specimenOfScan(scanOf(stoneNumbered(id), random, EVERYDAY_INSTRUMENT));
      for (const { key, relation } of (await searchAmong(specimen, { ...all, pages: () => pages, open })).matches) {
        if (key !== id && relation === "possible") othersPossible++;
        else if (key !== id) othersMatched++;
        else if (relation === "same") same++;
        else if (relation === "possible") possible++;
      }
      if (done % 100 === 0) told([done, listed, same, possible, othersListed, othersPossible, othersMatched]);
    }
    return [lookUps, listed, same, possible, othersListed, othersPossible, othersMatched];
  });
}

/** A whole run takes many minutes. */
function told(row: number[]): number[] {
  console.error(row.map((value) => Number(value.toFixed(2))).join(" "));
  return row;
}
