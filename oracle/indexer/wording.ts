import type { Papers } from "../chain/reads/papers.js";
import { counted, visible } from "../text.js";
import { RELATION_WORDS } from "../wording/matches.js";
import type { Repeat, RepeatSearch, Repeats } from "./repeats.js";

const MOST_TOLD = 5;

export const NO_REPEATS: Repeats = { repeats: [], stolenAs: null };

/** `stolen` is the stone's own flag. */
export function warningsOf(stone: { readonly id: number; readonly stolen: boolean } & Partial<Repeats>): string[] {
  const { id, stolen, stolenAs = null, repeats = [] } = stone;
  const theft = repeats.find((repeat) => repeat.stone === stolenAs);
  const others = repeats.filter((repeat) => repeat !== theft);
  return [
    stolen && `STOLEN: stone ${id} is reported stolen.`,
    theft && `STOLEN: ${repeatText(id, theft)}`,
    !theft && stolenAs !== null && `STOLEN: stone ${id} comes from stone ${stolenAs}, which is reported stolen.`,
    ...others.slice(0, MOST_TOLD).map((repeat) => `Repeat: ${repeatText(id, repeat)}`),
    others.length > MOST_TOLD && `It has ${counted(others.length - MOST_TOLD, "more repeat")}.`,
  ].filter((warning) => typeof warning === "string");
}

/** A theft outweighs a headline, and the other warnings follow it. */
export function headed(headline: string, warnings: readonly string[] = []): string[] {
  const thefts = warnings.filter((warning) => warning.startsWith("STOLEN:"));
  return [...thefts, headline, ...warnings.filter((warning) => !thefts.includes(warning))];
}

export function repeatText(id: number, { stone, earlier, relation, stolen }: Repeat): string {
  const other = `stone ${stone}${stolen ? ", which is reported stolen" : ""}`;
  const words = RELATION_WORDS[relation];
  return earlier ? `stone ${id} is ${words} ${other}.` : `${other}${stolen ? "," : ""} is ${words} stone ${id}.`;
}

/** Why a repeat may have been missed. */
export function gapsOf({ unavailable, unsearched, failure }: RepeatSearch & { failure?: string }): string[] {
  return [
    failure !== undefined && `Repeats could not be searched for. ${failure}`,
    unavailable > 0 && `The search for repeats lacks ${counted(unavailable, "reference")}.`,
    unsearched > 0 && `The search for repeats has yet to reach ${counted(unsearched, "stone")}.`,
  ].filter((gap) => gap !== false);
}

export function papersText({ gradingReport, kimberley }: Papers): string[] {
  const route = [kimberley?.from && `from ${kimberley.from}`, kimberley?.to && `to ${kimberley.to}`];
  return [
    gradingReport && ["report", gradingReport.laboratory, gradingReport.number],
    kimberley && ["Kimberley Process certificate", kimberley.number, ...route],
  ].flatMap((words) => (words ? [visible(words.filter(Boolean).join(" "))] : []));
}
