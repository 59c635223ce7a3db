import { useState } from "preact/hooks";
import type { DeskInfo, TaskResult, TaskView } from "../../desk/model.js";
import { transactionLink } from "../../links.js";
import { Actions, Entries, Heading, Notice } from "../parts.js";
import { usePolled } from "../resource.js";
import { Seal } from "../seal.js";
import { LiveVerification } from "../stone-page.js";
import { Record, Verification } from "../verification.js";
import { formToMend } from "./form.js";
import type { Signer } from "./signer.js";
import { SigningPanel } from "./signing.js";

export function isOver({ state }: Pick<TaskView, "state">): boolean {
  return state === "done" || state === "failed";
}

export function TaskPage({
  id,
  info,
  signer,
  revision,
}: {
  id: string;
  info: DeskInfo;
  signer: Signer;
  revision: string;
}) {
  const { value: task, error } = usePolled<TaskView>(`desk/tasks/${id}`, isOver);
  const [signsAll, setSignsAll] = useState(false);
  if (!task) return <Notice error={error} />;
  const { title, state, progress, facts, warnings, signing, transactions, result } = task;
  const verification = result?.verification ?? signing?.verification;
  const mend = formToMend(id);
  return (
    <>
      <div class="sheet">
        <Heading title={title}>{result?.check && `${result.check.title}. ${result.check.subtitle}.`}</Heading>
        {facts.length > 0 && <Entries class="facts" entries={facts} />}
        {result?.alarm && <p class="alarm">{result.alarm}</p>}
        {warnings
          .filter((warning) => warning !== result?.alarm)
          .map((warning) => (
            <p key={warning} class="caution">
              {warning}
            </p>
          ))}
        {error && <p class="fault">{error}</p>}
        {state === "failed" && (
          <>
            <p class="fault" role="alert">
              {progress}
            </p>
            <Actions
              links={[mend ? { text: "Back to the form", href: mend } : { text: "Back to the desk", href: "#/desk" }]}
            />
          </>
        )}
        {state === "working" && (
          <p class="progress" role="status">
            {progress} <small>You may leave this page. The desk carries on.</small>
          </p>
        )}
        {signing && (
          <SigningPanel
            key={signing.step}
            {...{ task, signing, signsAll, setSignsAll }}
            wallet={signer.wallet}
            chainId={info.chainId ?? 0}
          />
        )}
        {result && <Outcome {...result} />}
      </div>
      {result?.check && <Verification view={result.check.verification} examination={result.check.examination} />}
      {verification && (
        <LiveVerification
          path={`stones/${verification.stone}/verifications/${verification.request}`}
          revision={revision}
        />
      )}
      {transactions.length > 0 && (
        <Record
          title="What was sent"
          entries={[{ name: "Transactions", value: transactions.join("\n"), links: transactions.map(transactionLink) }]}
        />
      )}
    </>
  );
}

function Outcome({ headline, sentences = [], rows = [], links = [], check, verification }: TaskResult) {
  if (check || verification) return <Actions links={links} />;
  return (
    <section class="panel" aria-live="polite">
      <h2>{headline}</h2>
      {sentences.length > 0 && <p>{sentences.join(" ")}</p>}
      <ul class="found">
        {rows.map(({ standing, link, text }, at) => (
          <li key={at}>
            {standing && <Seal standing={standing} />} <a href={link.href}>{link.text}</a>
            <p>{text}</p>
          </li>
        ))}
      </ul>
      <Actions links={links} />
    </section>
  );
}
