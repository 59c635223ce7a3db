// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Outcome, Status} from "../interfaces/IVerdicts.sol";
import {Bounds} from "../libraries/Bounds.sol";
import {PendingList} from "../libraries/PendingList.sol";
import {Scans} from "../libraries/Scans.sol";
import {Description, Request, Signature} from "../Types.sol";
import {Attestations} from "./Attestations.sol";

/// @title The part of the registry that keeps requests: the oracles' work queue, and each stone's history.
abstract contract Requests is Attestations {
    using PendingList for PendingList.List;

    /// @notice How long after it was made a request may be expired. Until someone does so, it can still settle.
    uint256 public immutable requestTimeout;

    /// @notice The latest request for a scan of a stone, or zero.
    mapping(uint256 stoneId => mapping(bytes32 commitment => uint256 requestId)) public latestRequestOf;

    uint256 internal _requestCount;
    /// @dev A request's subject until it settles, then its report's digest. Overwriting a slot instead of filling
    /// another saves a report 19,000 gas. The stored request holds neither field: `_load` fills them in.
    mapping(uint256 requestId => bytes32) internal _seals;
    mapping(uint256 requestId => Request) private _requests;
    mapping(uint256 stoneId => uint48[] requestIds) private _histories;
    PendingList.List private _pending;

    event VerificationRequested(
        uint256 indexed requestId,
        uint256 indexed stoneId,
        address indexed requester,
        bytes32 commitment
    );
    event RequestExpired(uint256 indexed requestId, uint256 indexed stoneId);

    error UnknownRequest(uint256 requestId);
    error RequestNotPending(uint256 requestId, Status status);
    error RequestNotTimedOut(uint256 requestId, uint256 deadline);
    error InvalidPointCount(uint256 pointCount);
    error MissingCid();
    error AttestationRequired(uint256 stoneId);
    error ScanAlreadyPending(uint256 requestId);
    error ScanAlreadyAccepted(uint256 requestId);

    constructor(uint256 requestTimeout_) {
        requestTimeout = requestTimeout_;
    }

    /// @notice Asks the oracles whether a scan is of this stone.
    /// @param attestation A scanner's signature over the caller's challenge, or a zero signer for none.
    function requestVerification(
        uint256 stoneId,
        bytes32 commitment,
        string calldata scanCid,
        Signature calldata attestation
    ) external returns (uint256 requestId) {
        _checkRequester(stoneId);
        _checkScan(stoneId, commitment, scanCid);
        requestId = ++_requestCount;
        if (attestation.signer != address(0)) _attest(requestId, stoneId, commitment, attestation);
        else require(!_stones[stoneId].description.policy.requireAttestation, AttestationRequired(stoneId));

        Request storage request = _requests[requestId];
        request.id = uint48(requestId);
        request.stoneId = uint48(stoneId);
        request.status = Status.Pending;
        request.requestedAt = uint48(block.timestamp);
        request.requester = msg.sender;
        request.requestedBlock = uint48(block.number);
        request.scanner = attestation.signer;
        request.commitment = commitment;
        request.scanCid = scanCid;
        _seals[requestId] = _subject(stoneId, commitment);
        latestRequestOf[stoneId][commitment] = requestId;
        _histories[stoneId].push(uint48(requestId));
        _pending.append(uint48(requestId));
        emit VerificationRequested(requestId, stoneId, msg.sender, commitment);
    }

    /// @notice Anyone closes a request that got no quorum in time. Its scan may be submitted again.
    function expire(uint256 requestId) external {
        Request storage request = _pendingRequest(requestId);
        uint256 deadline = request.requestedAt + requestTimeout;
        require(block.timestamp > deadline, RequestNotTimedOut(requestId, deadline));
        request.signerSeats = 0;
        _close(request, Status.Expired);
        emit RequestExpired(requestId, request.stoneId);
    }

    function requestOf(uint256 requestId) external view returns (Request memory) {
        return _load(requestId);
    }

    /// @notice The requests numbered from `offset + 1`.
    function requests(uint256 offset, uint256 limit) external view returns (Request[] memory page) {
        page = new Request[](Bounds.pageLength(_requestCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _load(offset + i + 1);
    }

    /// @notice The pending requests numbered above `afterId`, oldest first.
    /// @param afterId Zero, or the last number of the page before, even if that request has since closed.
    function pendingRequests(uint256 afterId, uint256 limit) external view returns (Request[] memory page) {
        if (afterId > _requestCount) return page;
        uint256 first = _pending.firstAfter(afterId);
        uint256 length = 0;
        for (uint256 id = first; id != 0 && length < limit; id = _pending.firstAfter(id)) ++length;
        page = new Request[](length);
        for (uint256 i = 0; i < length; ++i) page[i] = _load(i == 0 ? first : _pending.firstAfter(page[i - 1].id));
    }

    /// @notice A stone's requests, oldest first.
    function historyOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Request[] memory page) {
        page = new Request[](Bounds.pageLength(historyLength(stoneId), offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _load(_histories[stoneId][offset + i]);
    }

    function historyLength(uint256 stoneId) public view returns (uint256) {
        _stone(stoneId);
        return _histories[stoneId].length;
    }

    function _close(Request storage request, Status status) internal {
        request.status = status;
        request.closedAt = uint48(block.timestamp);
        request.closedBlock = uint48(block.number);
        _pending.remove(request.id);
    }

    function _request(uint256 requestId) internal view returns (Request storage request) {
        request = _requests[requestId];
        require(request.status != Status.Unknown, UnknownRequest(requestId));
    }

    function _pendingRequest(uint256 requestId) internal view returns (Request storage request) {
        request = _request(requestId);
        require(request.status == Status.Pending, RequestNotPending(requestId, request.status));
    }

    /// @dev A scan has one live request at a time, so it is accepted at most once. An overturned accept frees it,
    /// since the fault was the oracles'.
    function _checkScan(uint256 stoneId, bytes32 commitment, string calldata scanCid) private view {
        uint256 pointCount = Scans.pointCount(commitment);
        require(pointCount >= Scans.MIN_POINTS && pointCount <= Scans.MAX_POINTS, InvalidPointCount(pointCount));
        require(bytes(scanCid).length != 0, MissingCid());
        Bounds.checkText(scanCid);
        Request storage latest = _requests[latestRequestOf[stoneId][commitment]];
        require(latest.status != Status.Pending, ScanAlreadyPending(latest.id));
        require(latest.status != Status.Settled || latest.outcome != Outcome.Accepted, ScanAlreadyAccepted(latest.id));
    }

    function _subject(uint256 stoneId, bytes32 commitment) private view returns (bytes32) {
        Description storage description = _stones[stoneId].description;
        return sha256(abi.encode(stoneId, description.referenceHash, description.policy, commitment));
    }

    function _load(uint256 requestId) private view returns (Request memory request) {
        request = _request(requestId);
        request.subject = _subject(request.stoneId, request.commitment);
        if (request.outcome != Outcome.None) request.reportDigest = _seals[requestId];
    }
}
