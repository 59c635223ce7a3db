// The entry point `facetproof/client`: what the software of a supply-chain actor or an auditor needs.

export { cutStone } from "./actor/cut-stone.js";
export type { NewStone } from "./actor/description.js";
export { registerStone } from "./actor/register-stone.js";
export { loadScanOf } from "./actor/scan-file.js";
export { loadStone } from "./actor/stone-file.js";
export { verifyScan } from "./actor/verify-scan.js";
export type { Audit } from "./audit/audit-dossier.js";
export { auditFile } from "./audit/audit-file.js";
export { auditStone } from "./audit/audit-stone.js";
export type { History } from "./audit/history/records.js";
export { readHistory } from "./audit/history.js";
export { expireRequest } from "./chain/actions/expire-request.js";
export { offerStone } from "./chain/actions/offer-stone.js";
export { setStolen } from "./chain/actions/set-stolen.js";
export { takeStone } from "./chain/actions/take-stone.js";
export { withdrawOffer } from "./chain/actions/withdraw-offer.js";
export type { Client, ReadClient } from "./chain/client.js";
export { type Custody, readCustody } from "./chain/reads/custody.js";
export { type Request, readRequest, readRequestsOf } from "./chain/reads/requests.js";
export { readStone, type Stone } from "./chain/reads/stones.js";
export { ContractError } from "./chain/reverts.js";
export type { Verification } from "./chain/verification/await-report.js";
export { FacetproofError, InputError, TransientError } from "./errors.js";
export { type Policy, RADIUS_UNIT } from "./evidence/policy.js";
export { type Outcome, type Report, reasonNames } from "./evidence/report.js";
export { type CanonicalScan, canonicalScan } from "./evidence/scan.js";
export { type ConnectOptions, connect, connectReadOnly } from "./settings/connect.js";
