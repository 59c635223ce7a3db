import { formatEther } from "ethers";
import type { ActingClient } from "../../../chain/client.js";
import { readNewerTerms } from "../../../chain/reads/committee.js";
import { readRequest } from "../../../chain/reads/requests.js";
import { appealRequest, rulingText } from "../../../service/appeal.js";
import { stoneLink } from "../../links.js";
import { entries } from "../../wording.js";
import type { Bench } from "../bench.js";
import type { TaskResult } from "../model.js";
import type { OrderOf } from "../order.js";
import { stoneFact } from "./facts.js";

export async function appeal(client: ActingClient, order: OrderOf<"appeal">, bench: Bench): Promise<TaskResult> {
  const { request: requestId, force } = order;
  const [{ stoneId, outcome: reported }, terms] = await Promise.all([
    readRequest(client, requestId),
    readNewerTerms(client),
  ]);
  const bond = terms && `${formatEther(terms.appealBondWei)} ether`;
  bench.state([await stoneFact(client, stoneId), ...entries({ "The report says": reported, Bond: bond })]);
  bench.say("Measuring the scan again…");
  const onOpen = ({ id }: { id: number }) => bench.say(`Appeal ${id} is open. Waiting for the committee…`);
  const ended = await appealRequest(client, { requestId, force, onOpen });
  const links = [{ text: `See verification ${requestId}`, href: stoneLink(stoneId, requestId) }];
  if (ended === undefined) {
    const sentences = ["A replay gives the same report, so an appeal would lose its bond."];
    return { headline: "The report is sound. Nothing was sent.", sentences, links };
  }
  const { status, outcome } = await readRequest(client, requestId);
  const sentences = [rulingText(ended, status === "settled" ? outcome : status)];
  return {
    headline: `Appeal ${ended.id} ${ended.ruling === "open" ? "is still open" : "has ended"}.`,
    sentences,
    links,
  };
}
