import { capitalised } from "../../text.js";
import { stoneLink } from "../links.js";
import type { CutView, Nest } from "../model.js";
import { NestStage } from "./nest.js";
import { useResource } from "./resource.js";
import { Seal } from "./seal.js";

const STANDINGS = { proven: "accepted", declared: "inconclusive", refuted: "rejected" } as const;

/** A cut in words, with its children inside their parent where the cutter placed them. */
export function CutSection({ cut: { parent, lineage, title, text } }: { cut: CutView }) {
  const { value: nest, error } = useResource<Nest | null>(`stones/${parent}/cut`, lineage ?? "");
  return (
    <article class="verification lineage">
      <header class={`verdict ${lineage ? STANDINGS[lineage] : ""}`}>
        {lineage && (
          <span class={`badge ${STANDINGS[lineage]}`}>
            <Seal standing={STANDINGS[lineage]} />
            {capitalised(lineage)}
          </span>
        )}
        <h2>{lineage ? <a href={stoneLink(parent)}>{title}</a> : title}</h2>
        <p>{text || (nest === null ? "The cut is only declared: no placement is on record." : "")}</p>
      </header>
      {nest && <NestStage nest={nest} />}
      {nest === undefined && <p class="stage placeholder">{error ?? "Placing the stones…"}</p>}
    </article>
  );
}
