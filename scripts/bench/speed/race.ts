import { annulusAt } from "../../../oracle/geometry/gauge.js";
import { search } from "../../../oracle/matcher/search.js";
import { checkPoints } from "../../../oracle/offline/check.js";
import { median } from "../../../oracle/verdict/measure/statistics.js";
import { type Cell, markdownTable } from "../table.js";
import { hasOpen3d, registerWithOpen3d } from "./open3d.js";
import { type Stone, scanOf, timeCommand, timed } from "./timing.js";

const POINTS = 100_000;
/** A pose this many times wider than the search's is in another basin. */
const MISALIGNED = 1.5;

/** The certified search, and the whole verdict, beside Open3D's RANSAC and ICP, on the same scans. */
export function race(stones: readonly Stone[], scans: number, folder: string): string {
  const withPeer = hasOpen3d();
  const header = ["Stone", "Facets", "Certified", "Search, ms", "Verdict, ms", "`match`, ms", "`check`, ms"];
  const peerHeader = withPeer ? ["Open3D, ms", "÷ search", "÷ verdict", "Open3D misaligned"] : [];
  const rows = stones.map((stone) => raceOn(stone, scans, folder, withPeer));
  const note = withPeer ? "" : "\n\nOpen3D is left out, as Debian's python3-open3d is not installed.";
  return `${markdownTable([...header, ...peerHeader], rows)}${note}`;
}

function raceOn({ name, polytope }: Stone, scans: number, folder: string, withPeer: boolean): Cell[] {
  const runs = Array.from({ length: scans }, (_, seed) => {
    const scan = scanOf(polytope, POINTS, seed + 1);
    const { ms, result } = timed(() => search(polytope, scan));
    const peer = withPeer ? registerWithOpen3d(polytope, scan, folder) : undefined;
    const isMisaligned = peer !== undefined && annulusAt(polytope, scan, peer.pose).width > MISALIGNED * result.width;
    return {
      ms,
      ...result,
      verdictMs: timed(() => checkPoints({ polytope }, scan)).ms,
      matchMs: timeCommand("match", polytope, scan, folder).ms,
      checkMs: timeCommand("check", polytope, scan, folder).ms,
      peerMs: peer?.ms ?? 0,
      isMisaligned,
    };
  });
  const [ms, verdictMs, matchMs, checkMs, peerMs] = (["ms", "verdictMs", "matchMs", "checkMs", "peerMs"] as const).map(
    (key) => median(runs.map((run) => run[key])),
  );
  const tally = (key: "certified" | "isMisaligned"): string => `${runs.filter((run) => run[key]).length} of ${scans}`;
  const own = [name, polytope.facets.length, tally("certified"), ms, verdictMs, matchMs, checkMs];
  return withPeer ? [...own, peerMs, peerMs / ms, peerMs / verdictMs, tally("isMisaligned")] : own;
}
