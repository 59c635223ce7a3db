import { ContractError } from "../../chain/reverts.js";
import { FacetproofError } from "../../errors.js";

const COLUMNS = 100;
const TAG_COLUMNS = 16;

interface Step {
  readonly scene: string;
  readonly step: string;
  readonly expected: string;
  readonly result: string;
}

/** Tells the story as it happens, and stops it at the first step that does not end as it should. */
export class Narrator {
  readonly steps: Step[] = [];
  private scenes = 0;
  private title = "";

  constructor(private readonly print: (text: string) => void) {}

  scene(title: string, setting: string): void {
    this.title = title;
    this.print(`\n${++this.scenes}. ${title}\n\n${wrapped(setting, 3)}\n`);
  }

  say(text: string): void {
    this.print(wrapped(text, 0));
  }

  /** Text that has a layout of its own. */
  show(text: string): void {
    this.print(`\n${text.replace(/^(?=.)/gm, "   ")}\n`);
  }

  step(step: string, expected: string, result: string, ...details: readonly string[]): void {
    this.steps.push({ scene: this.title, step, expected, result });
    const tag = `   ${result.toUpperCase()}`.padEnd(TAG_COLUMNS - 1);
    this.print(`${tag} ${wrapped(step, TAG_COLUMNS).trimStart()}`);
    for (const detail of details) this.print(wrapped(detail, TAG_COLUMNS + 2));
    if (result !== expected)
      throw new FacetproofError(`The demo went wrong: expected ${expected}, not ${result}: ${step}`);
  }

  /** A step that the contracts must refuse, and with this very error. */
  async refused(step: string, revert: string, attempt: Promise<unknown>): Promise<void> {
    const result = await attempt.then(
      () => "allowed",
      (error) => {
        if (!(error instanceof ContractError)) throw error;
        return error.revert === revert ? "refused" : `refused as ${error.revert}`;
      },
    );
    this.step(step, "refused", result);
  }
}

function wrapped(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S.{0,${COLUMNS - indent - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line) => " ".repeat(indent) + line).join("\n");
}
