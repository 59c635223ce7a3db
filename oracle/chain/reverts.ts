import { type ErrorDescription, Interface, isCallException } from "ethers";
import * as z from "zod";
import { FacetproofError, InputError, messageOf, TransientError } from "../errors.js";
import { quoted } from "../text.js";
import { Appeals__factory } from "./generated/factories/contracts/Appeals__factory.js";
import { Committee__factory } from "./generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "./generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "./generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "./generated/factories/contracts/Disputes__factory.js";
import { Provenance__factory } from "./generated/factories/contracts/Provenance__factory.js";
import { Registry__factory } from "./generated/factories/contracts/Registry__factory.js";
import { REVERT_MESSAGES } from "./revert-messages.js";

/** A contract refused a call. `revert` is the name of its Solidity error, or empty if it gave none that we know. */
export class ContractError extends InputError {
  override name = "ContractError";

  constructor(
    readonly revert: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function isRevert(error: unknown, ...names: string[]): error is ContractError {
  return error instanceof ContractError && names.includes(error.revert);
}

/** The error that a contract would give, for a check that we make ourselves so as to send nothing. */
export function refusal(revert: string, ...values: unknown[]): ContractError {
  return describe(errors().parseError(errors().encodeErrorResult(revert, values)));
}

const nodeAnswerSchema = z.object({ error: z.object({ message: z.string() }) });

/** Sorts what ethers throws into a refusal by a contract and trouble with the node. */
export function explainFailure(cause: unknown): Error {
  if (cause instanceof FacetproofError || (cause instanceof Error && cause.name === "AbortError")) return cause;
  const answer = nodeAnswerSchema.safeParse(isCallException(cause) ? cause.info : cause).data?.error.message;
  // Ethers calls every failed call an exception, a rate limit included.
  if (isCallException(cause) && (cause.data !== null || /revert/i.test(answer ?? ""))) {
    return describe(parse(cause.data), cause);
  }
  return new TransientError(`The chain's node failed: ${quoted((answer ?? messageOf(cause)).slice(0, 300))}.`, {
    cause,
  });
}

function describe(revert: ErrorDescription | null, cause?: unknown): ContractError {
  if (revert === null) return new ContractError("", "The contract refused the call, and gave no reason.", { cause });
  const values = revert.args.map((value) => quoted(String(value))).join(", ");
  const message =
    REVERT_MESSAGES[revert.name]?.(revert.args) ?? `The contract refused the call: ${revert.name}(${values}).`;
  return new ContractError(revert.name, message, { cause });
}

function parse(data: string | null): ErrorDescription | null {
  try {
    return errors().parseError(data ?? "0x");
  } catch {
    return null;
  }
}

let allErrors: Interface | undefined;

/** A call to one contract can revert inside another, so the errors of all are searched. */
function errors(): Interface {
  const factories = [
    Registry__factory,
    Directory__factory,
    Committee__factory,
    Custody__factory,
    Disputes__factory,
    Provenance__factory,
    Appeals__factory,
  ];
  allErrors ??= new Interface(factories.flatMap(({ abi }) => abi.filter(({ type }) => type === "error")));
  return allErrors;
}
