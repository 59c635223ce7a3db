// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Committee} from "./Committee.sol";
import {Directory} from "./Directory.sol";
import {Disputes} from "./Disputes.sol";
import {IDisputable} from "./interfaces/IDisputable.sol";
import {IVerdicts, Outcome, Status} from "./interfaces/IVerdicts.sol";
import {Reports} from "./libraries/Reports.sol";
import {Scans} from "./libraries/Scans.sol";
import {Attestations} from "./registry/Attestations.sol";
import {Requests} from "./registry/Requests.sol";
import {Stones} from "./registry/Stones.sol";
import {Report, Request, Signature} from "./Types.sol";

/// @title The stones, the requests to verify them, and the reports that settle those.
/// @notice It creates its committee, custody and disputes contracts, so its address names a whole deployment.
/// Nothing can be upgraded or paused, and no one can edit a stone or a report.
contract Registry is Requests, IVerdicts, IDisputable {
    /// @notice Fixed at deployment. Durations are in seconds.
    struct Settings {
        uint256 requiredBond;
        uint32 disputeWindow;
        uint32 requestTimeout;
        uint32 challengeLifetime;
        /// The first quorum. The administrator can change it.
        uint8 quorum;
    }

    /// @notice The version of the contracts' calls, events and signed messages.
    uint256 public constant PROTOCOL_VERSION = 1;

    Committee public immutable committee;
    Disputes public immutable disputes;
    uint256 public immutable disputeWindow;

    /// @dev The signers of a report that has yet to reach the quorum.
    mapping(bytes32 digest => mapping(uint32 epoch => uint64 seats)) private _tallies;

    /// @param epoch Only the signatures of the settling epoch counted.
    /// @param previousBlock The block of this request's `ReportSigned` before this one, or zero.
    event ReportSigned(
        uint256 indexed requestId,
        bytes32 indexed digest,
        uint32 epoch,
        uint48 previousBlock,
        Report report,
        Signature[] signatures
    );
    event RequestSettled(uint256 indexed requestId, uint256 indexed stoneId, Outcome outcome, uint8 quorum);
    event ReportOverturned(uint256 indexed requestId, uint256 indexed stoneId);

    /// @notice The bond and every duration must be above zero.
    error InvalidSettings();
    /// @notice The report is about other evidence than the request's.
    error WrongSubject(uint256 requestId, bytes32 expected);
    error NoSignatures();
    /// @notice An oracle answers a request once in an epoch.
    error AlreadySigned(uint256 requestId);
    error NotDisputes(address caller);
    /// @notice Only an accept that still stands can be refuted.
    error NotRefutable(uint256 requestId, Status status, Outcome outcome);
    error DisputeWindowClosed(uint256 requestId, uint256 closedAt);
    error NotTheSettlingReport(uint256 requestId);

    constructor(
        Directory directory_,
        Settings memory settings
    )
        Stones(directory_)
        EIP712("Facetproof", "1")
        Attestations(settings.challengeLifetime)
        Requests(settings.requestTimeout)
    {
        bool timed = settings.disputeWindow != 0 && settings.requestTimeout != 0 && settings.challengeLifetime != 0;
        require(timed && settings.requiredBond != 0, InvalidSettings());
        disputeWindow = settings.disputeWindow;
        committee = new Committee(directory_, settings.requiredBond, settings.disputeWindow, settings.quorum);
        disputes = new Disputes();
    }

    /// @notice Adds oracles' signatures to a report, and settles its request once they make the quorum.
    /// Anyone may send them, in one transaction or several.
    function submitReport(Report calldata report, Signature[] calldata signatures) external {
        uint256 requestId = report.requestId;
        Request storage request = _pendingRequest(requestId);
        if (report.subject != _seals[requestId]) revert WrongSubject(requestId, _seals[requestId]);
        require(signatures.length != 0, NoSignatures());
        Reports.check(report, _stones[request.stoneId].description.policy, Scans.pointCount(request.commitment));
        bytes32 digest = reportDigest(report);
        (uint64 seats, uint32 epoch, uint8 quorum) = committee.checkSignatures(digest, signatures);

        emit ReportSigned(requestId, digest, epoch, request.lastSignedBlock, report, signatures);
        request.lastSignedBlock = uint48(block.number);
        seats = _count(request, digest, seats, epoch);
        if (_size(seats) < quorum) {
            _tallies[digest][epoch] = seats;
            return;
        }

        request.outcome = report.outcome;
        request.signerSeats = seats;
        request.reasons = report.reasons;
        request.width = report.width;
        _seals[requestId] = digest;
        _close(request, Status.Settled);
        emit RequestSettled(requestId, request.stoneId, report.outcome, quorum);
    }

    /// @inheritdoc IDisputable
    function overturn(uint256 requestId, address refuter) external {
        require(msg.sender == address(disputes), NotDisputes(msg.sender));
        Request storage request = _request(requestId);
        request.status = Status.Overturned;
        emit ReportOverturned(requestId, request.stoneId);
        committee.slash(requestId, request.signerSeats, refuter);
    }

    /// @inheritdoc IDisputable
    function checkDisputable(Report calldata report) external view returns (bytes32 referenceHash, bytes32 commitment) {
        Request storage request = _request(report.requestId);
        require(_isStandingAccept(request), NotRefutable(request.id, request.status, request.outcome));
        uint256 until = _disputableUntil(request);
        require(block.timestamp <= until, DisputeWindowClosed(request.id, until));
        require(reportDigest(report) == _seals[request.id], NotTheSettlingReport(request.id));
        return (_stones[request.stoneId].description.referenceHash, request.commitment);
    }

    /// @notice For a pending request: whether an active oracle has answered it in the committee's present epoch.
    function hasSigned(uint256 requestId, address oracle) external view returns (bool) {
        Request storage request = _request(requestId);
        return request.epoch == committee.epoch() && request.signerSeats & committee.seatBitOf(oracle) != 0;
    }

    /// @inheritdoc IVerdicts
    function requestCount() external view returns (uint256) {
        return _requestCount;
    }

    /// @inheritdoc IVerdicts
    function verdictOf(uint256 requestId) external view returns (Verdict memory) {
        Request storage request = _request(requestId);
        return
            Verdict({
                stoneId: request.stoneId,
                requester: request.requester,
                status: request.status,
                outcome: request.outcome,
                attested: request.scanner != address(0),
                width: request.width,
                requestedAt: request.requestedAt,
                disputableUntil: request.outcome == Outcome.Accepted ? _disputableUntil(request) : 0
            });
    }

    /// @inheritdoc IVerdicts
    function isFinalAccept(uint256 requestId) external view returns (bool) {
        Request storage request = _request(requestId);
        return _isStandingAccept(request) && block.timestamp > _disputableUntil(request);
    }

    /// @notice The EIP-712 digest that oracles sign.
    function reportDigest(Report calldata report) public view returns (bytes32) {
        return _hashTypedDataV4(Reports.structHash(report));
    }

    /// @dev Notes that `seats` have answered the request, and returns all who signed this report in this epoch.
    function _count(Request storage request, bytes32 digest, uint64 seats, uint32 epoch) private returns (uint64) {
        uint64 earlier = request.epoch == epoch ? request.signerSeats : 0;
        require(earlier & seats == 0, AlreadySigned(request.id));
        request.signerSeats = earlier | seats;
        request.epoch = epoch;
        return earlier == 0 ? seats : _tallies[digest][epoch] | seats;
    }

    function _isStandingAccept(Request storage request) private view returns (bool) {
        return request.status == Status.Settled && request.outcome == Outcome.Accepted;
    }

    function _disputableUntil(Request storage request) private view returns (uint256) {
        return request.closedAt + disputeWindow;
    }

    function _size(uint64 seats) private pure returns (uint256 size) {
        for (; seats != 0; seats &= seats - 1) ++size;
    }
}
