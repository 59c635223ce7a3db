import type { Entry, ExaminationView, Measure, VerificationView } from "../model.js";
import { FacetMap } from "./facet-map.js";
import { HistogramView } from "./histogram.js";
import { Entries } from "./parts.js";
import { Badge, Seal } from "./seal.js";
import { Stage } from "./stage.js";

interface VerificationProps {
  view: VerificationView;
  examination?: ExaminationView;
  /** Stands in for the pictures while the evidence is on its way, or when it cannot be had. */
  placeholder?: string;
}

/** Plain words first, then the pictures, and the hashes last. */
export function Verification({ view, examination, placeholder }: VerificationProps) {
  return (
    <article class="verification">
      <header class={`verdict ${view.standing}`} aria-live="polite">
        <Badge standing={view.standing} />
        <h2>{view.headline}</h2>
        {examination?.caution ? <p class="caution">{examination.caution}</p> : <p>{view.summary}</p>}
        {view.notes.length > 0 && <p class="notes">{view.notes.join(" ")}</p>}
        {examination?.warning && <p class="warning">{examination.warning}</p>}
      </header>
      {examination ? <Pictures examination={examination} /> : <p class="stage placeholder">{placeholder}</p>}
      <Record title="Technical record of this verification" entries={view.record} />
    </article>
  );
}

function Pictures({ examination: { scene, measures, sentences } }: { examination: ExaminationView }) {
  if (!scene.scan) return <Stage scene={scene} />;
  return (
    <>
      <div class="pictures">
        <div>
          <Stage scene={scene} />
          {scene.scan.isWhole && <HistogramView scan={scene.scan} isHollow={scene.isHollow} />}
        </div>
        <div>
          {!scene.isHollow && <FacetMap scene={scene} />}
          <Measures measures={measures} />
        </div>
      </div>
      <section class="findings">
        <h3>In the trade's terms</h3>
        {sentences.map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
      </section>
    </>
  );
}

function Measures({ measures }: { measures: readonly Measure[] }) {
  return (
    <section class="measures">
      <h3>The tests</h3>
      <table>
        <thead>
          <tr>
            <th scope="col">Test</th>
            <th scope="col">Measured</th>
            <th scope="col">Allowed</th>
          </tr>
        </thead>
        <tbody>
          {measures.map(({ name, value, limit, passed }) => (
            <tr key={name} class={passed ? "" : "failed"}>
              <th scope="row">
                <Seal standing={passed ? "accepted" : "rejected"} />
                {name}
                <span class="unseen">{passed ? ": passed" : ": failed"}</span>
              </th>
              <td>{value}</td>
              <td>{limit}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Record({ title, ...list }: { title: string; entries: readonly Entry[]; class?: string }) {
  return (
    <details class="record">
      <summary>{title}</summary>
      <Entries {...list} />
    </details>
  );
}
