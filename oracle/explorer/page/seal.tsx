import type { Standing } from "../../audit/history/records.js";
import { capitalised } from "../../text.js";

/** Each standing has a shape of its own as well as a colour. */
const MARKS: Readonly<Record<Standing, string>> = {
  accepted: "M7.5 12.4l3.2 3.2l5.8-6.8",
  rejected: "M8.5 8.5l7 7m0-7l-7 7",
  overturned: "M12 7v6m0 3.6v.4",
  inconclusive: "M9.3 9.6a2.8 2.8 0 1 1 4.3 2.4c-1 .6-1.6 1-1.6 2m0 2.8v.2",
  expired: "M7.5 12h9",
  pending: "M12 7v5l3 2",
};

export function Seal({ standing }: { standing: Standing }) {
  return (
    <svg class={`seal ${standing}`} viewBox="0 0 24 24" aria-hidden="true">
      <circle cx="12" cy="12" r="12" />
      <path d={MARKS[standing]} />
    </svg>
  );
}

export function Badge({ standing }: { standing: Standing }) {
  return (
    <span class={`badge ${standing}`}>
      <Seal standing={standing} />
      {capitalised(standing)}
    </span>
  );
}
