import { UM_PER_MM } from "../../evidence/units.js";
import { passedTwin } from "./appeal-scene.js";
import { theAudit } from "./audit-scene.js";
import { laundering, polishing, sawing } from "./cutting-scenes.js";
import { swaps, theft } from "./fraud-scenes.js";
import { atTheMine, honestHandOver } from "./honest-scenes.js";
import { lyingQuorum, oneBadOracle, silentOracle } from "./oracle-scenes.js";
import { NOISE_MM, SCAN_POINTS, type Story } from "./story.js";

export const PROLOGUE =
  "One diamond, from mine to shop. The stones, the firms and the scans are simulated " +
  `(${SCAN_POINTS} points a scan, with ${NOISE_MM * UM_PER_MM} µm of noise). The contracts, the oracle nodes and ` +
  "every verdict are real, on a local chain. The shell's width is the thickness of the thinnest shell about the " +
  "stone's registered shape that holds the scan, as a share of the stone's size.";

export async function tell(story: Story) {
  const rough = await atTheMine(story);
  const [half, otherHalf] = await sawing(story, rough);
  const stone = await polishing(story, half);
  await laundering(story, otherHalf);
  const precedent = await honestHandOver(story, stone);
  await theft(story, stone);
  await swaps(story, stone, precedent);
  await oneBadOracle(story, stone, precedent);
  const overturnedId = await lyingQuorum(story, stone, precedent);
  const replacedId = await passedTwin(story, stone);
  await silentOracle(story, stone);
  return { stone: stone.id, ...(await theAudit(story, stone, [overturnedId, replacedId])) };
}
