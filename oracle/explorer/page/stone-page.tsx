import { formLink, stoneLink } from "../links.js";
import type { ExaminationView, StoneView, VerificationView } from "../model.js";
import { carats } from "./format.js";
import { CutSection } from "./lineage.js";
import { Actions, Notice } from "./parts.js";
import { useResource } from "./resource.js";
import { SERVES, useTitle } from "./route.js";
import { Stage } from "./stage.js";
import { nameOf } from "./stone-list.js";
import { Timeline } from "./timeline.js";
import { Record, Verification } from "./verification.js";

interface StonePageProps {
  stone: number;
  /** Null follows the latest verification as new ones arrive. */
  request: number | null;
  revision: string;
}

export function StonePage({ stone, request, revision }: StonePageProps) {
  const { value: view, error } = useResource<StoneView>(`stones/${stone}`, revision);
  useTitle(view ? nameOf(view.stone) : `Stone ${stone}`);
  if (!view) return <Notice error={error} />;
  const shown = request ?? view.latestRequest;
  return (
    <>
      <Title {...view} />
      <Actions links={linksOf(view, shown)} />
      <div class="stone">
        <div>
          {shown === null ? (
            <Unverified stone={stone} />
          ) : (
            <LiveVerification key={shown} path={`stones/${stone}/verifications/${shown}`} revision={revision} />
          )}
          {view.cuts.map((cut) => (
            <CutSection key={cut.parent} cut={cut} />
          ))}
          <Record title="Technical record of the stone" entries={view.record} />
        </div>
        <Timeline steps={view.steps} omitted={view.omitted} stone={stone} request={shown} />
      </div>
    </>
  );
}

function linksOf({ stone: { id, holder } }: StoneView, request: number | null) {
  return [
    { text: "Certificate", href: `${stoneLink(id)}/certificate` },
    { text: "Audit and downloads", href: `${stoneLink(id)}/audit` },
    ...(SERVES.desk && holder !== null ? [{ text: "Verify a scan", href: formLink("verify", { stone: id }) }] : []),
    ...(SERVES.desk && request !== null ? [{ text: "Appeal", href: formLink("appeal", { request }) }] : []),
  ];
}

function Title({ stone, alerts, caveats, originLost }: StoneView) {
  const facts = [
    ["Weight", carats(stone.carats)],
    ["Declared origin", originLost ? "Lost" : stone.origin || "None declared"],
    ...(stone.holder === null ? [] : [["Held by", stone.holder]]),
  ];
  return (
    <header class="title with-facts">
      <div>
        <p class="eyebrow">Stone no. {stone.id}</p>
        <h1>
          <bdi>{nameOf(stone)}</bdi>
        </h1>
      </div>
      <dl>
        {facts.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {stone.stolen && <p class="alarm">This stone is reported stolen. It cannot change hands.</p>}
      {originLost && <p class="alarm">A cut in this stone's past was shown to be false. Its origin is unknown.</p>}
      {alerts.map(({ other, isTheft, text }) => (
        <p key={other} class={isTheft ? "alarm" : "aside"}>
          {text} <a href={stoneLink(other)}>See stone no. {other}</a>
        </p>
      ))}
      {caveats.length > 0 && <p class="aside">{caveats.join(" ")}</p>}
      {stone.holder === null && (
        <p class="aside">This stone has since been cut. Its journey leads to the stones made of it.</p>
      )}
    </header>
  );
}

export function LiveVerification({ path, revision }: { path: string; revision: string }) {
  const { value: view, error } = useResource<VerificationView>(path, revision);
  return view ? <Examined key={view.standing} path={path} view={view} /> : <Notice error={error} />;
}

function Examined({ path, view }: { path: string; view: VerificationView }) {
  const { value, error } = useResource<ExaminationView>(`${path}/examination`);
  return <Verification view={view} examination={value} placeholder={error ?? "Laying the scan on the stone…"} />;
}

function Unverified({ stone }: { stone: number }) {
  const { value, error } = useResource<ExaminationView>(`stones/${stone}/reference`);
  return (
    <article class="verification">
      <header class="verdict">
        <h2>Registered, and not yet verified</h2>
        <p>This is the shape on record. Each later scan will be measured against it.</p>
      </header>
      {value ? <Stage scene={value.scene} /> : <p class="stage placeholder">{error ?? "Fetching the shape…"}</p>}
    </article>
  );
}
