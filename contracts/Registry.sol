// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Part} from "./base/Part.sol";
import {Payer} from "./base/Payer.sol";
import {IAppeals} from "./interfaces/IAppeals.sol";
import {ICommittee} from "./interfaces/ICommittee.sol";
import {ICustody} from "./interfaces/ICustody.sol";
import {IDirectory} from "./interfaces/IDirectory.sol";
import {IProvenance} from "./interfaces/IProvenance.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Outcome, Status} from "./interfaces/IVerdicts.sol";
import {Ballots} from "./libraries/Ballots.sol";
import {Bounds} from "./libraries/Bounds.sol";
import {ClosedSet} from "./libraries/ClosedSet.sol";
import {Histories} from "./libraries/Histories.sol";
import {Reports} from "./libraries/Reports.sol";
import {Scans} from "./libraries/Scans.sol";
import {Seats} from "./libraries/Seats.sol";
import {Submission, Submissions} from "./libraries/Submissions.sol";
import {Description, Policy, Report, Request, Signature, Standing, Stone} from "./Types.sol";

/// @title The requests to verify stones, and the reports that settle them.
/// @notice `IRegistry` documents every call.
contract Registry is IRegistry, EIP712, Payer {
    using Ballots for Ballots.Ballot;
    using ClosedSet for ClosedSet.Set;
    using Histories for Histories.History;
    using SafeCast for uint256;

    /// @dev What a report is held to. It repeats the provenance contract's record, to spare every request a call.
    struct Terms {
        /// Zero for an unknown stone.
        bytes32 referenceHash;
        Policy policy;
        Histories.History history;
        uint48 lastRejectionId;
    }

    /// @dev What changes of a request, in two slots.
    struct Progress {
        Status status;
        /// The settling report's.
        Outcome outcome;
        uint32 reasons;
        uint48 width;
        /// Who has signed `digest` in `epoch`.
        uint64 signerSeats;
        uint32 epoch;
        /// From the request to its latest signature.
        uint32 secondsToSign;
        uint32 blocksToSign;
        /// The report that was signed last, or `UNSIGNED`.
        bytes32 digest;
    }

    struct LatestRequests {
        uint48 unattestedId;
        uint48 attestedId;
    }

    struct Moment {
        uint48 time;
        uint48 blockNumber;
    }

    struct Challenge {
        bytes32 value;
        uint48 expiresAt;
    }

    uint256 public constant PROTOCOL_VERSION = 1;
    uint256 public constant NEWEST_PROTOCOL = 2;

    bytes32 private constant ATTESTATION_TYPEHASH =
        keccak256("Attestation(uint256 stoneId,bytes32 commitment,bytes32 challenge)");
    /// @dev Not zero, so that the requester pays to fill the digest's slot and not the oracle.
    bytes32 private constant UNSIGNED = bytes32(uint256(1));

    address public immutable directory;
    address public immutable committee;
    address public immutable custody;
    address public immutable provenance;
    address public immutable disputes;
    address public immutable appeals;
    uint256 public immutable disputeWindow;
    uint256 public immutable requestTimeout;
    uint256 public immutable challengeLifetime;

    uint64 public requestFee;
    uint48 private _requestCount;
    uint48 private _challengeCount;

    mapping(uint256 stoneId => mapping(address requester => Challenge)) public challengeOf;

    mapping(uint256 stoneId => Terms) private _terms;
    mapping(uint256 stoneId => mapping(bytes32 commitment => LatestRequests)) private _latest;
    mapping(uint256 requestId => Progress) private _progress;
    mapping(uint256 requestId => address) private _scanners;
    mapping(uint256 requestId => Ballots.Ballot) private _ballots;
    mapping(uint256 requestId => Moment) private _expiries;
    ClosedSet.Set private _closed;

    constructor(Parts memory parts, Settings memory settings) EIP712("Facetproof", "1") {
        address[5] memory others = [parts.committee, parts.custody, parts.provenance, parts.disputes, parts.appeals];
        for (uint256 i = 0; i < others.length; ++i) {
            require(address(Part(others[i]).directory()) == parts.directory, IDirectory.ForeignPart(others[i]));
        }
        directory = parts.directory;
        committee = parts.committee;
        custody = parts.custody;
        provenance = parts.provenance;
        disputes = parts.disputes;
        appeals = parts.appeals;
        disputeWindow = ICommittee(committee).disputeWindow();
        requestTimeout = settings.requestTimeout;
        challengeLifetime = settings.challengeLifetime;
        require(requestTimeout != 0 && challengeLifetime != 0, InvalidSettings());
        // A voter's seat must outlast the appeal, and a receiver must be able to wait for an accept to become final.
        require(IAppeals(appeals).appealPeriod() <= disputeWindow, InvalidSettings());
        require(ICustody(custody).acceptLifetime() > disputeWindow, InvalidSettings());
        requestFee = settings.requestFee;
        emit RequestFeeSet(settings.requestFee);
        _closed.add(0);
    }

    // Stones

    function register(Description calldata description, string calldata origin) external returns (uint256) {
        return IProvenance(provenance).registerFor(msg.sender, description, origin);
    }

    function cut(uint256 stoneId, Description[] calldata children) external returns (uint256) {
        return IProvenance(provenance).cutFor(msg.sender, stoneId, children);
    }

    function addStone(
        uint256 stoneId,
        uint256 parentId,
        address registrar,
        address holder,
        bytes32 referenceHash,
        Policy calldata policy
    ) external {
        require(msg.sender == provenance, NotProvenance(msg.sender));
        _terms[stoneId].referenceHash = referenceHash;
        _terms[stoneId].policy = policy;
        _terms[stoneId].history.open = true;
        emit StoneRegistered(stoneId, registrar, referenceHash, parentId);
        ICustody(custody).mint(stoneId, holder);
    }

    function retireStone(
        uint256 stoneId,
        address cutter,
        address holder,
        uint256 firstChildId,
        uint256 childCount
    ) external {
        require(msg.sender == provenance, NotProvenance(msg.sender));
        _terms[stoneId].history.open = false;
        emit StoneCut(stoneId, cutter, firstChildId, childCount);
        ICustody(custody).retire(stoneId, holder);
    }

    // Requests

    function setRequestFee(uint64 fee) external {
        IDirectory(directory).checkAdministrator(msg.sender);
        requestFee = fee;
        emit RequestFeeSet(fee);
    }

    function issueChallenge(uint256 stoneId) external returns (bytes32 challenge) {
        _checkRequester(stoneId);
        // The count makes it unique, and the last block makes it unknown until now.
        challenge = keccak256(abi.encode(++_challengeCount, blockhash(block.number - 1), msg.sender));
        uint48 expiresAt = (block.timestamp + challengeLifetime).toUint48();
        challengeOf[stoneId][msg.sender] = Challenge({value: challenge, expiresAt: expiresAt});
        emit ChallengeIssued(stoneId, msg.sender, challenge, expiresAt);
    }

    function requestVerification(
        uint256 stoneId,
        bytes32 commitment,
        string calldata scanCid,
        Signature calldata attestation
    ) external payable returns (uint256) {
        _checkRequester(stoneId);
        _checkScan(commitment, scanCid);
        require(msg.value == requestFee, WrongFee(msg.value, requestFee));
        uint48 requestId = ++_requestCount;

        LatestRequests storage latest = _latest[stoneId][commitment];
        _checkFree(latest.attestedId);
        if (attestation.signer == address(0)) {
            _checkFree(latest.unattestedId);
            require(!_terms[stoneId].policy.requireAttestation, AttestationRequired(stoneId));
            latest.unattestedId = requestId;
        } else {
            _attest(requestId, stoneId, commitment, attestation);
            latest.attestedId = requestId;
        }

        _progress[requestId].status = Status.Pending;
        _progress[requestId].digest = UNSIGNED;
        Submission memory submission;
        submission.commitment = commitment;
        submission.requester = msg.sender;
        submission.stoneId = stoneId.toUint48();
        submission.requestedAt = block.timestamp.toUint48();
        submission.requestedBlock = block.number.toUint48();
        submission.fee = requestFee;
        (submission.previousId, submission.anchorId) = _terms[stoneId].history.append(requestId);
        Submissions.append(submission, scanCid);
        emit VerificationRequested(requestId, stoneId, msg.sender, commitment);
        return requestId;
    }

    function submitReport(Report calldata report, Signature[] calldata signatures) external {
        uint256 requestId = report.requestId;
        Progress storage progress = _pending(requestId);
        Submission memory submission = Submissions.read(requestId);
        bytes32 digest = _checkReport(report, submission);
        ICommittee(committee).checkMatcher(report.matcherVersion);
        require(signatures.length != 0, NoSignatures());
        (uint64 seats, uint32 epoch, uint8 quorum) = ICommittee(committee).checkSignatures(digest, signatures);

        uint64 earlier = progress.signerSeats == 0 ? 0 : _earlierSigners(requestId, digest, epoch, seats);
        _sign(report, signatures, submission, digest, epoch, earlier | seats);
        if (Seats.size(earlier | seats) < quorum) return;

        _closed.add(requestId);
        _settle(report, submission.stoneId, quorum);
        if (submission.fee == 0) return;
        _share(earlier == 0 ? _signers(signatures) : ICommittee(committee).accountsOf(earlier | seats), submission.fee);
    }

    function expire(uint256 requestId) external {
        Progress storage progress = _pending(requestId);
        Submission memory submission = Submissions.read(requestId);
        uint256 deadline = submission.requestedAt + requestTimeout;
        require(block.timestamp > deadline, RequestNotTimedOut(requestId, deadline));
        progress.status = Status.Expired;
        _expiries[requestId] = Moment({time: block.timestamp.toUint48(), blockNumber: block.number.toUint48()});
        _closed.add(requestId);
        emit RequestExpired(requestId, submission.stoneId);
        _pay(submission.requester, submission.fee);
    }

    // Refutations and appeals. The two callers have checked that the request is settled.

    function overturn(uint256 requestId, address refuter) external {
        require(msg.sender == disputes, NotDisputes(msg.sender));
        _overturn(requestId);
        ICommittee(committee).slash(requestId, _progress[requestId].signerSeats, refuter);
    }

    function makeVoid(uint256 requestId) external {
        _checkAppeals();
        _overturn(requestId);
    }

    function replace(Report calldata report, Signature[] calldata signatures) external {
        _checkAppeals();
        uint256 requestId = report.requestId;
        Submission memory submission = Submissions.read(requestId);
        bytes32 digest = _checkReport(report, submission);
        (uint64 seats, uint32 epoch, ) = ICommittee(committee).checkSignatures(digest, signatures);
        _sign(report, signatures, submission, digest, epoch, seats);
        _settle(report, submission.stoneId, Seats.size(seats));
        if (report.outcome != Outcome.Accepted) ICustody(custody).acceptFell(submission.stoneId, requestId);
    }

    // Views

    function stoneCount() external view returns (uint256) {
        return IProvenance(provenance).stoneCount();
    }

    function firstStoneOf(bytes32 referenceHash) external view returns (uint256) {
        return IProvenance(provenance).firstStoneOf(referenceHash);
    }

    function stoneOf(uint256 stoneId) external view returns (Stone memory) {
        _answerWith(abi.encodeCall(IProvenance.stoneOf, (stoneId)));
    }

    function stones(uint256 offset, uint256 limit) external view returns (Stone[] memory) {
        _answerWith(abi.encodeCall(IProvenance.stones, (offset, limit)));
    }

    function requestCount() external view returns (uint256) {
        return _requestCount;
    }

    function requestOf(uint256 requestId) public view returns (Request memory request) {
        Progress storage progress = _known(requestId);
        Submission memory submission = Submissions.read(requestId);
        request.id = requestId.toUint48();
        request.stoneId = submission.stoneId;
        request.status = progress.status;
        request.epoch = progress.epoch;
        request.lastSignedBlock = _lastSignedBlock(progress, submission);
        request.requestedAt = submission.requestedAt;
        request.requester = submission.requester;
        request.requestedBlock = submission.requestedBlock;
        request.scanner = _scanners[requestId];
        request.commitment = submission.commitment;
        request.subject = _subject(submission);
        request.scanCid = Submissions.scanCidOf(requestId);
        if (request.status == Status.Pending) {
            request.signerSeats = _answered(requestId, request.epoch);
        } else if (request.status == Status.Expired) {
            (request.closedAt, request.closedBlock) = (_expiries[requestId].time, _expiries[requestId].blockNumber);
        } else {
            request.closedAt = submission.requestedAt + progress.secondsToSign;
            request.closedBlock = request.lastSignedBlock;
            request.outcome = progress.outcome;
            request.reasons = progress.reasons;
            request.width = progress.width;
            request.signerSeats = progress.signerSeats;
            request.reportDigest = progress.digest;
        }
    }

    function feeOf(uint256 requestId) external view returns (uint256) {
        _known(requestId);
        return Submissions.read(requestId).fee;
    }

    function requests(uint256 offset, uint256 limit) external view returns (Request[] memory page) {
        page = new Request[](Bounds.pageLength(_requestCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = requestOf(offset + i + 1);
    }

    function pendingRequests(uint256 afterId, uint256 limit) external view returns (Request[] memory page) {
        uint256 length = 0;
        for (uint256 id = afterId; id < _requestCount && length < limit; ++length) {
            id = _closed.firstAbsentAfter(id);
            if (id > _requestCount) break;
        }
        page = new Request[](length);
        for (uint256 i = 0; i < length; ++i) {
            afterId = _closed.firstAbsentAfter(afterId);
            page[i] = requestOf(afterId);
        }
    }

    function historyOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Request[] memory page) {
        page = new Request[](Bounds.pageLength(historyLength(stoneId), offset, limit));
        uint256[] memory ids = _terms[stoneId].history.slice(offset, page.length);
        for (uint256 i = 0; i < page.length; ++i) page[i] = requestOf(ids[i]);
    }

    function historyLength(uint256 stoneId) public view returns (uint256) {
        require(_terms[stoneId].referenceHash != 0, UnknownStone(stoneId));
        return _terms[stoneId].history.length;
    }

    function latestRequestOf(uint256 stoneId, bytes32 commitment) external view returns (uint256) {
        LatestRequests storage latest = _latest[stoneId][commitment];
        return latest.attestedId > latest.unattestedId ? latest.attestedId : latest.unattestedId;
    }

    function lastRejectionOf(uint256 stoneId) external view returns (uint256) {
        return _terms[stoneId].lastRejectionId;
    }

    function hasSigned(uint256 requestId, address oracle) external view returns (bool) {
        return _answered(requestId, ICommittee(committee).epoch()) & ICommittee(committee).seatBitOf(oracle) != 0;
    }

    function verdictOf(uint256 requestId) external view returns (Verdict memory verdict) {
        Progress storage progress = _known(requestId);
        Submission memory submission = Submissions.read(requestId);
        verdict.stoneId = submission.stoneId;
        verdict.requester = submission.requester;
        verdict.status = progress.status;
        verdict.outcome = progress.outcome;
        verdict.attested = _scanners[requestId] != address(0);
        verdict.width = progress.width;
        verdict.requestedAt = submission.requestedAt;
        if (progress.outcome == Outcome.Accepted) verdict.disputableUntil = _disputableUntil(requestId, submission);
    }

    function isFinalAccept(uint256 requestId) external view returns (bool) {
        return standingOf(requestId) == Standing.Final;
    }

    function standingOf(uint256 requestId) public view returns (Standing) {
        return IAppeals(appeals).standingOf(requestId);
    }

    function reportDigest(Report calldata report) public view returns (bytes32) {
        return _hashTypedDataV4(Reports.structHash(report));
    }

    function checkReport(Report calldata report) external view returns (bytes32) {
        _known(report.requestId);
        return _checkReport(report, Submissions.read(report.requestId));
    }

    function checkDisputable(Report calldata report) external view returns (bytes32 referenceHash, bytes32 commitment) {
        uint256 requestId = report.requestId;
        Progress storage progress = _known(requestId);
        bool accepted = progress.status == Status.Settled && progress.outcome == Outcome.Accepted;
        require(accepted, NotRefutable(requestId, progress.status, progress.outcome));
        Submission memory submission = Submissions.read(requestId);
        uint256 until = _disputableUntil(requestId, submission);
        require(block.timestamp <= until, DisputeWindowClosed(requestId, until));
        require(reportDigest(report) == progress.digest, NotTheSettlingReport(requestId));
        return (_terms[submission.stoneId].referenceHash, submission.commitment);
    }

    /// @dev Uses up the caller's challenge.
    function _attest(uint256 requestId, uint256 stoneId, bytes32 commitment, Signature calldata attestation) private {
        (bytes32 challenge, uint256 expiresAt) = (
            challengeOf[stoneId][msg.sender].value,
            challengeOf[stoneId][msg.sender].expiresAt
        );
        require(expiresAt != 0, NoChallenge(stoneId, msg.sender));
        require(block.timestamp <= expiresAt, ChallengeExpired(expiresAt));
        IDirectory(directory).checkScanner(attestation.signer);
        bytes32 digest = _hashTypedDataV4(keccak256(abi.encode(ATTESTATION_TYPEHASH, stoneId, commitment, challenge)));
        (address scanner, , ) = ECDSA.tryRecoverCalldata(digest, attestation.signature);
        require(scanner == attestation.signer, InvalidAttestation(attestation.signer));

        delete challengeOf[stoneId][msg.sender];
        _scanners[requestId] = scanner;
        emit ScanAttested(requestId, scanner, challenge, attestation.signature);
    }

    /// @dev For a request that already has signatures: who has signed this report in this epoch. Reverts unless `seats`
    /// may join them.
    function _earlierSigners(
        uint256 requestId,
        bytes32 digest,
        uint32 epoch,
        uint64 seats
    ) private returns (uint64 earlier) {
        Progress storage progress = _progress[requestId];
        Ballots.Ballot storage ballot = _ballots[requestId];
        earlier = progress.signerSeats;
        if (progress.digest != digest || progress.epoch != epoch) {
            ballot.setAside(progress.digest, progress.epoch, earlier);
            earlier = ballot.seatsOn(digest, epoch);
        }
        require(earlier & seats == 0, Ballots.AlreadySigned(requestId));
        ballot.checkRelayed(requestId, digest, epoch, seats & ~ICommittee(committee).seatBitOf(msg.sender));
    }

    /// @param seats All who have signed `digest` in `epoch`.
    function _sign(
        Report calldata report,
        Signature[] calldata signatures,
        Submission memory submission,
        bytes32 digest,
        uint32 epoch,
        uint64 seats
    ) private {
        Progress storage progress = _progress[report.requestId];
        uint48 previousBlock = _lastSignedBlock(progress, submission);
        progress.digest = digest;
        progress.signerSeats = seats;
        progress.epoch = epoch;
        progress.secondsToSign = (block.timestamp - submission.requestedAt).toUint32();
        progress.blocksToSign = (block.number - submission.requestedBlock).toUint32();
        emit ReportSigned(report.requestId, digest, epoch, previousBlock, report, signatures);
    }

    function _settle(Report calldata report, uint256 stoneId, uint8 quorum) private {
        (uint48 requestId, Outcome outcome) = (report.requestId, report.outcome);
        Progress storage progress = _progress[requestId];
        (progress.status, progress.outcome) = (Status.Settled, outcome);
        (progress.reasons, progress.width) = (report.reasons, report.width);
        if (outcome == Outcome.Rejected && requestId > _terms[stoneId].lastRejectionId) {
            _terms[stoneId].lastRejectionId = requestId;
        }
        emit RequestSettled(requestId, stoneId, outcome, quorum);
    }

    function _overturn(uint256 requestId) private {
        uint256 stoneId = Submissions.read(requestId).stoneId;
        _progress[requestId].status = Status.Overturned;
        emit ReportOverturned(requestId, stoneId);
        ICustody(custody).acceptFell(stoneId, requestId);
    }

    /// @dev Ends the call with the provenance contract's answer. Decoding a stone only to encode it again
    /// would double the cost of reading a page.
    function _answerWith(bytes memory question) private view {
        (bool answered, bytes memory answer) = provenance.staticcall(question);
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            if answered {
                return(add(answer, 32), mload(answer))
            }
            revert(add(answer, 32), mload(answer))
        }
    }

    function _checkAppeals() private view {
        require(msg.sender == appeals, NotAppeals(msg.sender));
    }

    function _checkRequester(uint256 stoneId) private view {
        if (ICustody(custody).mayRequest(stoneId, msg.sender)) return;
        require(_terms[stoneId].referenceHash != 0, UnknownStone(stoneId));
        require(_terms[stoneId].history.open, StoneRetired(stoneId));
        revert NotRequester(stoneId, msg.sender);
    }

    /// @dev An accept that has fallen frees its scan, since the fault was not the stone's.
    function _checkFree(uint256 requestId) private view {
        if (requestId == 0) return;
        require(_progress[requestId].status != Status.Pending, ScanAlreadyPending(requestId));
        Standing standing = standingOf(requestId);
        require(standing != Standing.Disputable && standing != Standing.Final, ScanAlreadyAccepted(requestId));
    }

    function _checkReport(Report calldata report, Submission memory submission) private view returns (bytes32) {
        bytes32 subject = _subject(submission);
        require(report.subject == subject, WrongSubject(report.requestId, subject));
        Reports.check(report, _terms[submission.stoneId].policy, Scans.pointCount(submission.commitment));
        return reportDigest(report);
    }

    function _known(uint256 requestId) private view returns (Progress storage progress) {
        progress = _progress[requestId];
        require(progress.status != Status.Unknown, UnknownRequest(requestId));
    }

    function _pending(uint256 requestId) private view returns (Progress storage progress) {
        progress = _known(requestId);
        require(progress.status == Status.Pending, RequestNotPending(requestId, progress.status));
    }

    /// @dev Who has signed any report on the request in an epoch.
    function _answered(uint256 requestId, uint32 epoch) private view returns (uint64) {
        Progress storage progress = _known(requestId);
        return _ballots[requestId].answered[epoch] | (progress.epoch == epoch ? progress.signerSeats : 0);
    }

    function _lastSignedBlock(Progress storage progress, Submission memory submission) private view returns (uint48) {
        return progress.signerSeats == 0 ? 0 : submission.requestedBlock + progress.blocksToSign;
    }

    function _disputableUntil(uint256 requestId, Submission memory submission) private view returns (uint256) {
        uint256 windowEnd = submission.requestedAt + _progress[requestId].secondsToSign + disputeWindow;
        return Math.max(windowEnd, IAppeals(appeals).stayedUntil(requestId));
    }

    function _subject(Submission memory submission) private view returns (bytes32) {
        Terms storage terms = _terms[submission.stoneId];
        return sha256(abi.encode(submission.stoneId, terms.referenceHash, terms.policy, submission.commitment));
    }

    function _checkScan(bytes32 commitment, string calldata scanCid) private pure {
        uint256 pointCount = Scans.pointCount(commitment);
        require(pointCount >= Scans.MIN_POINTS && pointCount <= Scans.MAX_POINTS, InvalidPointCount(pointCount));
        require(bytes(scanCid).length != 0, MissingCid());
        Bounds.checkText(scanCid);
    }

    function _signers(Signature[] calldata signatures) private pure returns (address[] memory signers) {
        signers = new address[](signatures.length);
        for (uint256 i = 0; i < signers.length; ++i) signers[i] = signatures[i].signer;
    }
}
