import type { Result } from "ethers";
import type { Signing } from "./model.js";

const MEANINGS: Readonly<Record<string, (args: Result) => string>> = {
  register: () => "Put this stone on record, with you as its holder. A record cannot be changed or removed.",
  cut: ([stone]) => `Retire stone ${stone}, and put the new stones on record. A cut cannot be undone.`,
  issueChallenge: ([stone]) =>
    `Get a challenge for the scanner to sign with this scan of stone ${stone}. The request follows.`,
  requestVerification: ([stone]) =>
    `Ask the oracles to measure this scan against stone ${stone}. Their verdict stays on record.`,
  offer: ([stone, receiver]) => `Offer stone ${stone} to ${receiver}, who can take it once a new scan is accepted.`,
  withdrawOffer: ([stone]) => `Withdraw your offer of stone ${stone}.`,
  take: ([stone, request]) => `Become the holder of stone ${stone}, on the accept of verification ${request}.`,
  takeAltered: ([stone, request]) =>
    `Become the holder of stone ${stone}, knowing that verification ${request} did not accept it.`,
  flagStolen: ([stone]) => `Report stone ${stone} stolen. It cannot be handed over or cut until that is lifted.`,
  clearStolen: ([stone]) => `Lift the report that stone ${stone} is stolen.`,
  claim: () => "Date your appeal under seal, so that nobody can copy it and take its reward. The appeal follows.",
  appealClaimed: () => "Put the report before the whole committee. You lose the bond if a majority upholds the report.",
  close: ([appeal]) => `Close appeal ${appeal}, whose time has run out.`,
};

/** What a contract's function does, for whoever is about to sign it. */
export function meaningOf(name: string, args: Result): Pick<Signing, "meaning" | "verification"> {
  const isHandOver = name === "take" || name === "takeAltered";
  return {
    meaning: MEANINGS[name]?.(args) ?? `Call ${name}.`,
    verification: isHandOver ? { stone: Number(args[0]), request: Number(args[1]) } : undefined,
  };
}
