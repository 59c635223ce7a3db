import { formatEther, type ParamType, type Result } from "ethers";
import type { Contracts } from "../chain/contracts.js";
import { capitalised, visible } from "../text.js";
import type { Entry } from "./model.js";

interface Transaction {
  readonly to: string | null;
  readonly data: string;
  readonly value: bigint | string;
}

/** A call to one of the deployment's contracts, read back from its bytes. Undefined for any other. */
export function decodeCall(contracts: Contracts, { to, data, value }: Transaction) {
  const { protocol: _, ...bound } = contracts;
  const [name, contract] = Object.entries(bound).find(([, each]) => each?.target === to) ?? [];
  const call = contract?.interface.parseTransaction({ data });
  if (!name || !call) return undefined;
  const entries: Entry[] = [
    { name: "Contract", value: `${capitalised(name)}, ${to}` },
    { name: "Function", value: call.name },
    { name: "Pays", value: `${formatEther(value)} ether, and gas` },
    ...call.fragment.inputs.flatMap((input, at) => entriesOf(input.name, input, call.args[at])),
  ];
  return { name: call.name, args: call.args, entries };
}

function entriesOf(name: string, type: ParamType, value: unknown): Entry[] {
  const parts = value as Result;
  if (type.isTuple()) return type.components.flatMap((part, at) => entriesOf(`${name}.${part.name}`, part, parts[at]));
  if (type.isArray() && type.arrayChildren.isTuple())
    return Array.from(parts).flatMap((part, at) => entriesOf(`${name}[${at}]`, type.arrayChildren, part));
  return [{ name, value: visible(String(value)) }];
}
