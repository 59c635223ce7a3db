import { useMemo } from "preact/hooks";
import { encode } from "uqr";
import { stoneLink } from "../links.js";
import type { ExaminationView, Scene, Step, StoneView, VerificationView } from "../model.js";
import { measurementsText, proportionsOf } from "../proportions.js";
import { carats, moment } from "./format.js";
import { Entries, Notice } from "./parts.js";
import { useResource } from "./resource.js";
import { useTitle } from "./route.js";
import { Badge } from "./seal.js";
import { nameOf } from "./stone-list.js";

/** What one sheet has room for. */
const MOST_STEPS = 8;

/** From above and from the side: the axis that faces the eye, its sign, and the axis that points up. */
const VIEWS = [
  { name: "From above", facing: 2, sign: 1, up: 1 },
  { name: "From the side", facing: 1, sign: -1, up: 2 },
];

export function Certificate({ stone, revision }: { stone: number; revision: string }) {
  const { value: view, error } = useResource<StoneView>(`stones/${stone}`, revision);
  const { value: shape, error: fault } = useResource<ExaminationView>(`stones/${stone}/reference`);
  const proportions = useMemo(() => shape && proportionsOf(shape.scene), [shape]);
  useTitle(`Certificate of stone ${stone}`);
  if (!view || !(proportions || fault)) return <Notice error={error} />;
  const recorded = (name: string) => view.record.find((entry) => entry.name === name)?.value;
  const address = new URL(stoneLink(stone), location.href).href;
  const last = view.latestVerdict;
  const facts = {
    Shape: proportions?.shape ?? "Not at hand",
    "Length × width × depth": proportions ? measurementsText(proportions) : "Not at hand",
    Weight: `${carats(view.stone.carats)}, from its volume`,
    "Report number": recorded("Grading report")?.replace(/^(grading )?report /i, "") ?? "None declared",
    "Declared origin": view.originLost ? "Lost" : view.stone.origin || "None declared",
    "Held by": view.stone.holder ?? "Nobody: it has since been cut",
  };
  return (
    <>
      <p class="actions screen-only">
        <a href={stoneLink(stone)}>Back to the stone</a>
        <button type="button" class="button primary" onClick={() => print()}>
          Print
        </button>
      </p>
      <article class="certificate">
        <header>
          <div>
            <p class="eyebrow">Facetproof certificate · Stone no. {stone}</p>
            <h1>
              <bdi>{nameOf(view.stone)}</bdi>
            </h1>
          </div>
          <QrCode text={address} />
        </header>
        {view.stone.stolen && <p class="alarm">This stone is reported stolen.</p>}
        {view.originLost && <p class="alarm">A cut in this stone's past was shown to be false.</p>}
        {view.alerts.slice(0, 1).map(({ isTheft, text }) => (
          <p key={text} class={isTheft ? "alarm" : "caution"}>
            {text.replace(/\. .*/, ".")}
          </p>
        ))}
        <div class="particulars">
          <Entries entries={Object.entries(facts).map(([name, value]) => ({ name, value }))} />
          {shape && <Drawings scene={shape.scene} />}
        </div>
        <h2>Last verdict</h2>
        {last ? <LastVerdict step={last} revision={revision} /> : <p>No scan has been verified against this record.</p>}
        <h2>Its journey</h2>
        {view.cuts
          .filter(({ lineage }) => lineage)
          .slice(0, 1)
          .map(({ parent, lineage }) => (
            <p key={parent}>
              Its lineage from stone {parent} is {lineage}.
            </p>
          ))}
        <Journey {...view.milestones} />
        <p class="small-print">
          As of {moment(new Date().toISOString())}. Paper can be copied, and the record can change: see{" "}
          <code>{address}</code>. Registry <code>{recorded("Registry")}</code> on chain {recorded("Chain")}. A verdict
          speaks of shape alone, and not of material, colour or clarity. The origin and the report number are as
          declared.
        </p>
      </article>
    </>
  );
}

function LastVerdict({ step, revision }: { step: Step; revision: string }) {
  const path = `stones/${step.stone}/verifications/${step.request}`;
  const { value: view, error } = useResource<VerificationView>(path, revision);
  const { value: examination, error: fault } = useResource<ExaminationView>(`${path}/examination`);
  if (!view) return <p>{error ?? "Reading the verdict…"}</p>;
  const caution = examination ? (examination.warning ?? examination.caution) : (fault ?? "Checking the scan…");
  return (
    <div class="last-verdict">
      <p>
        <Badge standing={view.standing} /> <strong>{view.headline}.</strong>
      </p>
      {caution && <p class="caution">{caution}</p>}
      <p>
        Verification {step.request}. {view.notes.join(" ")}
      </p>
    </div>
  );
}

/** The rough's registration always stays, and the middle of a long journey gives way. */
function Journey({ steps, omitted }: StoneView["milestones"]) {
  const left = Math.max(0, steps.length - MOST_STEPS);
  const line = (step: Step, at: number) => (
    <li key={at}>
      <time dateTime={step.time}>{moment(step.time)}</time>
      <p>
        <strong>
          No. {step.stone}: {step.title}
        </strong>{" "}
        {step.detail}
      </p>
    </li>
  );
  return (
    <ol>
      {steps.slice(0, 1).map(line)}
      {left > 0 && <li>{left + omitted} more on its page</li>}
      {steps.slice(1 + left).map(line)}
    </ol>
  );
}

function Drawings({ scene: { facets, radiusMm, isHollow } }: { scene: Scene }) {
  return (
    <div class={isHollow ? "drawings hollow" : "drawings"}>
      {VIEWS.map(({ name, facing, sign, up }) => (
        <svg
          key={name}
          role="img"
          aria-label={name}
          viewBox={`${-radiusMm} ${-radiusMm} ${2 * radiusMm} ${2 * radiusMm}`}
        >
          <path
            d={facets
              .filter(({ normal }) => sign * normal[facing] > 0)
              .map(({ corners }) => `M${corners.map((corner) => `${corner[0]} ${-corner[up]}`).join("L")}z`)
              .join("")}
          />
        </svg>
      ))}
    </div>
  );
}

function QrCode({ text }: { text: string }) {
  const { size, data } = encode(text, { ecc: "M", border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
  return (
    <svg class="qr" role="img" aria-label="A QR code of this stone's page" viewBox={`0 0 ${size} ${size}`}>
      <path d={squares.join("")} />
    </svg>
  );
}
