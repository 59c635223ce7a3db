import type { AtBlock, ReadClient } from "../client.js";
import { callPage } from "./page-decoder.js";

/** The documents that travel with a stone. They are declarations, which nothing checks. */
export interface Papers {
  readonly gradingReport?: { readonly laboratory: string; readonly number: string };
  /** The Kimberley Process certificate, with its countries of export and import. */
  readonly kimberley?: { readonly number: string; readonly from: string; readonly to: string };
}

/** The papers of the stones numbered from `offset + 1`. Protocol 1 has none, and gives an empty list. */
export async function readPapersPage(
  client: ReadClient,
  offset: number,
  limit: number,
  at: AtBlock,
): Promise<Papers[]> {
  const { provenance } = client.contracts;
  const page = provenance ? await callPage(provenance, provenance.papersPage, offset, limit, at) : [];
  return page.map(({ laboratory, reportNumber, kimberleyNumber, kimberleyFrom: from, kimberleyTo: to }) => ({
    ...((laboratory || reportNumber) && { gradingReport: { laboratory, number: reportNumber } }),
    ...((kimberleyNumber || from || to) && { kimberley: { number: kimberleyNumber, from, to } }),
  }));
}

export function encodePapers({ gradingReport, kimberley }: Papers) {
  return {
    laboratory: gradingReport?.laboratory ?? "",
    reportNumber: gradingReport?.number ?? "",
    kimberleyNumber: kimberley?.number ?? "",
    kimberleyFrom: kimberley?.from ?? "",
    kimberleyTo: kimberley?.to ?? "",
  };
}
