import { Interface, makeError, ZeroAddress, ZeroHash } from "ethers";
import { describe, expect, it } from "vitest";
import { Appeals__factory } from "../../oracle/chain/generated/factories/contracts/Appeals__factory.js";
import { Committee__factory } from "../../oracle/chain/generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "../../oracle/chain/generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "../../oracle/chain/generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "../../oracle/chain/generated/factories/contracts/Disputes__factory.js";
import { Registry__factory } from "../../oracle/chain/generated/factories/contracts/Registry__factory.js";
import { REVERT_MESSAGES } from "../../oracle/chain/revert-messages.js";
import { explainFailure, refusal } from "../../oracle/chain/reverts.js";

const FACTORIES = [
  Registry__factory,
  Directory__factory,
  Committee__factory,
  Custody__factory,
  Disputes__factory,
  Appeals__factory,
];
const ERRORS = new Interface(FACTORIES.flatMap(({ abi }) => abi.filter(({ type }) => type === "error")));
const SAMPLES: Record<string, unknown> = { address: ZeroAddress, bytes32: ZeroHash, string: "text" };

describe("reverts", () => {
  it.each(Object.keys(REVERT_MESSAGES))("puts %s, which a contract has, into whole words", (name) => {
    const values = ERRORS.getError(name)?.inputs.map(({ type }) => SAMPLES[type] ?? 1) ?? [];
    const { revert, message } = refusal(name, ...values);
    expect(revert).toBe(name);
    expect(message).toMatch(/\.$/);
    expect(message).not.toMatch(/undefined|NaN/);
  });

  it("shows any other by its name and arguments", () => {
    expect(refusal("TooManyDropped", 9, 4).message).toContain('TooManyDropped("9", "4")');
  });

  it("survives revert data that is cut short", () => {
    const data = ERRORS.encodeErrorResult("UnknownStone", [1]).slice(0, 20);
    expect(explainFailure(makeError("reverted", "CALL_EXCEPTION", { data }))).toMatchObject({ revert: "" });
  });
});
