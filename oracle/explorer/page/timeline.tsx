import { useState } from "preact/hooks";
import { stoneLink, withQuery } from "../links.js";
import type { Journey, Step } from "../model.js";
import { count, moment } from "./format.js";
import { Seal } from "./seal.js";

const STEPS_AT_ONCE = 40;

interface TimelineProps extends Journey {
  stone: number;
  request: number | null;
}

/** A long journey keeps its origin and its latest steps in view, and folds the middle. */
export function Timeline({ steps, omitted, stone, request }: TimelineProps) {
  const [shown, setShown] = useState(STEPS_AT_ONCE);
  const folded = Math.max(0, steps.length - 1 - shown);
  const items = (from: number, to: number) =>
    steps
      .slice(from, to)
      .map((step, index) => (
        <Item
          key={from + index}
          step={step}
          stone={stone}
          request={request}
          opensStone={steps[from + index - 1]?.stone !== step.stone}
        />
      ));
  return (
    <nav class="timeline" aria-labelledby="journey">
      <h2 id="journey">Its journey</h2>
      <ol>
        {items(0, 1)}
        {folded > 0 && (
          <li>
            <button type="button" onClick={() => setShown(shown + 5 * STEPS_AT_ONCE)}>
              Show earlier steps ({count(folded + omitted)} more)
            </button>
          </li>
        )}
        {folded === 0 && omitted > 0 && (
          <li>
            <a href={withQuery("#/history", { stone })}>Its history has the {count(omitted)} steps between</a>
          </li>
        )}
        {items(1 + folded, steps.length)}
      </ol>
    </nav>
  );
}

interface ItemProps extends Omit<TimelineProps, keyof Journey> {
  step: Step;
  /** Whether it is the first step of its stone. */
  opensStone: boolean;
}

function Item({ step, stone, request, opensStone }: ItemProps) {
  const current = step.request !== null && step.request === request;
  const linked = step.request !== null || (step.stone !== stone && opensStone);
  const others = step.children.filter((child) => child !== stone);
  return (
    <li class={current ? "current" : ""}>
      {step.standing ? <Seal standing={step.standing} /> : <i />}
      <time dateTime={step.time}>{moment(step.time)}</time>
      {linked ? (
        <a href={stoneLink(step.stone, step.request)} aria-current={current ? "true" : undefined}>
          {step.title}
        </a>
      ) : (
        <strong>{step.title}</strong>
      )}
      <p>{step.detail}</p>
      {others.map((child) => (
        <a key={child} class="child" href={stoneLink(child)}>
          See stone {child}
        </a>
      ))}
    </li>
  );
}
