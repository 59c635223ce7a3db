import type { ReadClient } from "../chain/client.js";
import type { Papers } from "../chain/reads/papers.js";
import { InputError } from "../errors.js";
import { stonesWithReport } from "../indexer/find.js";
import { identifySpecimen, type RegisteredName, type RegistrySearchOptions } from "../indexer/identify.js";
import { readRepeats } from "../indexer/repeats.js";
import { isSure } from "../lookup/compare.js";
import { specimenOfReference } from "../lookup/specimen.js";
import { counted, quoted } from "../text.js";
import { type MatchSummary, RELATION_WORDS } from "../wording/matches.js";
import type { NewStone } from "./description.js";

const MOST_TOLD = 5;

type RegisteredMatch = RegisteredName & MatchSummary;

export interface ScreeningOptions extends RegistrySearchOptions {
  /** Refuse any repeat, and not only a stolen stone's. */
  readonly refuseRepeats?: boolean;
}

export interface Screening {
  /** The registered stones that it is, or may be. */
  readonly repeats: readonly RegisteredMatch[];
  /** The stones that have its grading report's number already. */
  readonly sameReportAs: readonly number[];
  readonly warnings: readonly string[];
}

/** The stone is registered already, as `stoneId`, and may not be again. */
export class RepeatError extends InputError {
  override name = "RepeatError";

  constructor(
    message: string,
    readonly stoneId: number,
    readonly stolen: boolean,
  ) {
    super(message);
  }
}

/** Searches the registry before a stone is registered or cut. Throws if it is, or was cut from, a stolen stone. */
export async function screenStone(
  client: ReadClient,
  { reference, gradingReport }: Pick<NewStone, "reference"> & Papers,
  options: ScreeningOptions = {},
): Promise<Screening> {
  const { matches, caveats } = await identifySpecimen(client, specimenOfReference(reference), options);
  await refuseStolen(client, matches.filter(isSure), options.parentId);
  if (options.refuseRepeats && matches.length > 0) {
    const mend = "Nothing was sent. To register it all the same, leave out --refuse-repeats.";
    throw new RepeatError(`Refused: it is ${matchText(matches[0])}. ${mend}`, matches[0].id, false);
  }
  const sameReportAs = gradingReport?.number ? await stonesWithReport(client, gradingReport) : [];
  const warnings = [
    ...matches.slice(0, MOST_TOLD).map((match) => `It is ${matchText(match)}. ${match.explanation.join(" ")}`),
    ...(matches.length > MOST_TOLD ? [`It repeats ${counted(matches.length - MOST_TOLD, "more stone")}.`] : []),
    ...sameReportAs.slice(0, MOST_TOLD).map((id) => `Stone ${id} has this report number already.`),
    ...caveats,
  ];
  return { repeats: matches, sameReportAs, warnings };
}

/** A stone that slipped past this search is still the stolen one, and so is whatever repeats it or is cut from it. */
async function refuseStolen(client: ReadClient, matches: readonly RegisteredMatch[], parentId?: number): Promise<void> {
  const mend = "Nothing was sent. Keep the stone, and tell whoever reported it.";
  const stolen = matches.find((match) => match.stolen);
  if (stolen) {
    const evidence = stolen.explanation.join(" ");
    throw new RepeatError(`Refused: it is ${matchText(stolen)}. ${evidence} ${mend}`, stolen.id, true);
  }
  const sources = [...(parentId === undefined ? [] : [parentId]), ...matches.slice(0, MOST_TOLD).map(({ id }) => id)];
  if (sources.length === 0) return;
  for (const [id, { stolenAs }] of (await readRepeats(client, sources, { mostSearches: 0 })).stones) {
    if (stolenAs === null) continue;
    const source = `stone ${id}, and so from stone ${stolenAs}, which is reported stolen`;
    throw new RepeatError(`Refused: it comes from ${source}. ${mend}`, stolenAs, true);
  }
}

function matchText({ relation, id, label, stolen }: RegisteredMatch): string {
  return `${RELATION_WORDS[relation]} stone ${id}${label && ` ${quoted(label)}`}${stolen ? ", which is reported stolen" : ""}`;
}
