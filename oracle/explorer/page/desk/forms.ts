// The desk's forms. A field shows its flag too, since an error is in the command line's words and may name that.
import { UNITS } from "../../../formats/units.js";
import type { Slot } from "../../desk/model.js";
import type { Order } from "../../desk/order.js";

export interface Field {
  readonly name: string;
  readonly label: string;
  /** A list gives the choices besides the default. */
  readonly kind?: "whole" | "decimal" | "tick" | "actor" | readonly string[];
  readonly flag?: string;
  readonly isRequired?: boolean;
  readonly needsDevChain?: boolean;
}

export interface DropZone {
  readonly slot: Slot;
  readonly label: string;
  readonly hint: string;
  readonly takesMany?: boolean;
}

export interface Form {
  readonly title: string;
  readonly lede: string;
  /** The button's words, on a form that signs nothing. */
  readonly submit?: string;
  readonly zones?: readonly DropZone[];
  readonly fields?: readonly Field[];
  /** Folded away, as they are seldom needed. */
  readonly more?: readonly Field[];
}

const STONE: Field = { name: "stone", label: "Stone no.", kind: "whole", isRequired: true };
const ATTEST: Field = { name: "attest", label: "Attest with the dev scanner", kind: "tick", needsDevChain: true };
const SIZE: Field = { name: "size", label: "Real width of a design, in mm", kind: "decimal", flag: "--size" };
const READING: readonly Field[] = [
  { name: "units", label: "Units", kind: UNITS, flag: "--units" },
  { name: "columns", label: "Columns of a point list", flag: "--columns" },
  { name: "decimal", label: "Decimal mark", kind: ["point", "comma"], flag: "--decimal" },
];
const SCANNER: readonly Field[] = [
  { name: "noise", label: "Scanner's noise, in mm", kind: "decimal", flag: "--noise" },
  { name: "facetShift", label: "Its facet shift, in mm", kind: "decimal", flag: "--facet-shift" },
  { name: "facetTilt", label: "Its facet tilt, in degrees", kind: "decimal", flag: "--facet-tilt" },
  { name: "scaleError", label: "Its scale error, as a share", kind: "decimal", flag: "--scale-error" },
];
const SCAN: DropZone = { slot: "scan", label: "Scan", hint: "The stone in hand: a point cloud or a mesh" };
const REFERENCE: DropZone = {
  slot: "reference",
  label: "Reference",
  hint: "The stone's model: a mesh, a design or a point cloud",
};

export const FORMS: Readonly<Record<Order["kind"], Form>> = {
  check: {
    title: "Check a scan",
    lede: "Is this scan the stone in that reference? It needs no account, and nothing is put on record.",
    submit: "Check",
    zones: [REFERENCE, SCAN],
    more: [
      ...READING,
      { name: "referenceUnits", label: "Reference's units", kind: UNITS, flag: "--reference-units" },
      SIZE,
      ...SCANNER,
    ],
  },
  identify: {
    title: "Look up a scan",
    lede: "Which registered stone is this, and is it reported stolen? It needs no account.",
    submit: "Look it up",
    zones: [SCAN],
    more: READING,
  },
  register: {
    title: "Register a stone",
    lede: "Put a stone's exact shape on record, with you as its first holder.",
    zones: [REFERENCE],
    fields: [
      { name: "label", label: "Name or lot number" },
      { name: "origin", label: "Declared origin" },
      { name: "laboratory", label: "Grading laboratory" },
      { name: "reportNumber", label: "Report number" },
    ],
    more: [
      { name: "kpNumber", label: "Kimberley Process certificate" },
      { name: "kpFrom", label: "Its country of export" },
      { name: "kpTo", label: "Its country of import" },
      ...READING,
      SIZE,
      ...SCANNER,
      { name: "requireAttestation", label: "Take only scans that an enrolled scanner has signed", kind: "tick" },
      { name: "requireProof", label: "Every cut of it must be proven to fit", kind: "tick" },
    ],
  },
  verify: {
    title: "Verify a stone",
    lede: "Have the oracles hold a new scan against the record. Their verdict stays on it.",
    zones: [SCAN],
    fields: [STONE, ATTEST],
    more: READING,
  },
  batch: {
    title: "Verify a parcel",
    lede: "Many stones at once. It is safe to send the same parcel again.",
    zones: [
      { slot: "manifest", label: "Manifest", hint: "A CSV file with the columns stone and scan" },
      { slot: "scan", label: "Scans", hint: "Every file that it names", takesMany: true },
    ],
    fields: [ATTEST],
    more: READING,
  },
  offer: {
    title: "Offer a stone",
    lede: "Name the next holder, who can take it once a new scan is accepted.",
    fields: [STONE, { name: "receiver", label: "Receiver's name or address", kind: "actor", isRequired: true }],
  },
  take: {
    title: "Take a stone",
    lede: "Become the holder of a stone that is offered to you, once its scan is accepted.",
    fields: [STONE],
    more: [
      { name: "request", label: "On verification no.", kind: "whole", flag: "--request" },
      {
        name: "altered",
        label: "Take it knowingly, though its scan was not accepted",
        kind: "tick",
        flag: "--altered",
      },
    ],
  },
  withdraw: { title: "Withdraw an offer", lede: "End an offer that has not been taken.", fields: [STONE] },
  cut: {
    title: "Record a cut",
    lede: "Retire a stone and register those cut from it, once they are seen to fit inside it.",
    zones: [{ slot: "reference", label: "New stones", hint: "One model for each", takesMany: true }],
    fields: [STONE],
    more: [
      ...READING,
      SIZE,
      ...SCANNER,
      { name: "allowDeclared", label: "Go on even if no placement is found", kind: "tick", flag: "--allow-declared" },
    ],
  },
  stolen: {
    title: "Report a theft",
    lede: "Stop a stone from changing hands, and warn whoever scans it.",
    fields: [STONE, { name: "clear", label: "It has been found: lift the report", kind: "tick" }],
  },
  appeal: {
    title: "Appeal a verdict",
    lede: "The scan is measured again first. If the report is false, it goes before the whole committee.",
    fields: [{ name: "request", label: "Verification no.", kind: "whole", isRequired: true }],
    more: [
      { name: "force", label: "Appeal without that check, at the risk of the bond", kind: "tick", flag: "--force" },
    ],
  },
};
