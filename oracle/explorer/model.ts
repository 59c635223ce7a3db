// What the page draws. The server and `check --html` both produce it, so it holds plain JSON and finished words.

import type { Standing } from "../audit/history/records.js";
import type { Lineage } from "../chain/reads/lineage.js";

export type Vector = readonly number[];

/** A reference stood upright, table on top, in millimetres about its centroid. */
export interface Scene {
  readonly radiusMm: number;
  readonly hasTable: boolean;
  /** The facets are then the triangles of the true surface, and one that faces the eye may lie behind another. */
  readonly isHollow?: boolean;
  readonly facets: readonly SceneFacet[];
  /** The facet shift that gets the strongest colour. */
  readonly facetRangeUm: number;
  readonly scan: SceneScan | null;
}

export interface SceneFacet {
  readonly name: string;
  readonly corners: readonly Vector[];
  readonly normal: Vector;
  readonly areaMm2: number;
  /** Positive outwards. Null where too few points fell on the facet to measure it. */
  readonly shiftUm: number | null;
  readonly tiltDegrees: number | null;
  readonly moved: boolean;
}

export interface SceneScan {
  /** Of the whole scan. The three lists that follow hold an even sample of it. */
  readonly count: number;
  readonly positions: readonly number[];
  readonly facets: readonly number[];
  readonly deviationsUm: readonly number[];
  /** The deviation that gets the strongest colour. */
  readonly rangeUm: number;
  readonly droppedCount: number;
  /** Of a partial scan, the markers and the histogram would show how it was laid, and not how the stone differs. */
  readonly isWhole: boolean;
  readonly innermost: Marker;
  readonly outermost: Marker;
  readonly histogram: Histogram;
}

/** A point that sets one of the two radii. */
export interface Marker {
  readonly position: Vector;
  readonly facet: number;
  readonly deviationUm: number;
}

/** Convex distances of every kept point, in multiples of the reference's size. */
export interface Histogram {
  readonly from: number;
  readonly to: number;
  readonly counts: readonly number[];
  readonly inner: number;
  readonly outer: number;
  readonly minInner: number;
  readonly maxOuter: number;
  readonly maxWidth: number;
  /** The length that a convex distance of 1 stands for on a typical facet. */
  readonly sizeUm: number;
}

/** One of the verdict's tests. */
export interface Measure {
  readonly name: string;
  readonly value: string;
  readonly limit: string;
  readonly passed: boolean;
}

export interface Entry {
  readonly name: string;
  readonly value: string;
  /** One for each line of the value. */
  readonly links?: readonly string[];
}

/** What the evidence shows at a report's pose. It never changes once the report is settled. */
export interface ExaminationView {
  readonly scene: Scene;
  readonly sentences: readonly string[];
  readonly measures: readonly Measure[];
  /** Why an accept says less than it seems to. */
  readonly caution?: string;
  /** Set when the evidence contradicts the report. */
  readonly warning: string | null;
}

export interface VerificationView {
  readonly standing: Standing;
  readonly headline: string;
  readonly summary: string;
  /** What the chain alone says: who asked, which scanner signed, whether the report can still be disputed. */
  readonly notes: readonly string[];
  readonly record: readonly Entry[];
}

export interface StoneCard {
  readonly id: number;
  readonly label: string;
  readonly origin: string;
  readonly carats: number;
  /** Null once the stone has been cut. */
  readonly holder: string | null;
  readonly stolen: boolean;
  /** Of the latest verification, if there is one. */
  readonly standing: Standing | null;
}

export interface StoneList {
  readonly total: number;
  readonly matches: number;
  readonly page: number;
  readonly pages: number;
  readonly stones: readonly StoneCard[];
}

export interface Step {
  readonly time: string;
  readonly stone: number;
  readonly title: string;
  readonly detail: string;
  readonly request: number | null;
  readonly standing: Standing | null;
  /** The stones that a cut made. */
  readonly children: readonly number[];
}

/** The first step and the latest, oldest first. */
export interface Journey {
  readonly steps: readonly Step[];
  /** How many lie between the first two. */
  readonly omitted: number;
}

/** Newest first. */
export interface EventList {
  readonly total: number;
  readonly page: number;
  readonly pages: number;
  readonly steps: readonly (Step & { readonly label: string })[];
}

export interface AuditView {
  readonly agrees: boolean;
  /** As the command prints it. */
  readonly text: string;
}

export interface PartyCard {
  readonly address: string;
  readonly name: string;
  readonly standing: string;
}

export interface Parties {
  readonly quorum: number;
  readonly actors: readonly PartyCard[];
  readonly oracles: readonly PartyCard[];
  readonly scanners: readonly PartyCard[];
}

/** The reports that an oracle signed, among the latest `looked`. */
export interface OracleView extends Pick<EventList, "steps"> {
  readonly looked: number;
}

/** Another stone that this one repeats, or is repeated by. */
export interface Alert {
  readonly other: number;
  /** Whether it makes this one a stolen stone. */
  readonly isTheft: boolean;
  readonly text: string;
}

/** A cut that a stone came from, or, with no `lineage`, the one that ended it. */
export interface CutView {
  readonly parent: number;
  readonly lineage: Lineage | null;
  readonly title: string;
  readonly text: string;
}

/** Its journey begins with the registration of the rough that it was cut from. */
export interface StoneView extends Journey {
  readonly cuts: readonly CutView[];
  /** Whether its lineage or an ancestor's is refuted. */
  readonly originLost: boolean;
  readonly alerts: readonly Alert[];
  /** Why a repeat may have been missed. */
  readonly caveats: readonly string[];
  readonly stone: StoneCard;
  /** What a certificate lists: the steps in which the stone or an ancestor came to be, or changed hands. */
  readonly milestones: Journey;
  readonly latestRequest: number | null;
  /** The latest verification that has a report. */
  readonly latestVerdict: Step | null;
  readonly record: readonly Entry[];
}

/** The whole content of a file written by `check --html`. */
export interface ReportFile {
  readonly title: string;
  readonly subtitle: string;
  readonly verification: VerificationView;
  readonly examination: ExaminationView;
}

export interface NestSolid {
  /** Laid end to end, in the parent's frame. */
  readonly vertices: readonly number[];
  /** Each runs anticlockwise, seen from outside. */
  readonly faces: readonly (readonly number[])[];
  /** Whether the faces are facets, whose edges are worth drawing. */
  readonly isFaceted: boolean;
}

/** Children, placed inside their parent. */
export interface Nest {
  readonly radiusMm: number;
  readonly parent: NestSolid;
  readonly children: readonly (NestSolid & { readonly name: string; readonly isFaulty: boolean })[];
}

/** What `contains --html` holds. */
export interface NestFile {
  readonly title: string;
  readonly subtitle: string;
  readonly standing: Standing;
  readonly headline: string;
  readonly sentences: readonly string[];
  readonly nest: Nest;
}
