// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Part} from "./base/Part.sol";
import {ICommittee} from "./interfaces/ICommittee.sol";
import {IDirectory} from "./interfaces/IDirectory.sol";
import {IDisputes} from "./interfaces/IDisputes.sol";
import {IProvenance} from "./interfaces/IProvenance.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Claims} from "./libraries/Claims.sol";
import {Geometry} from "./libraries/Geometry.sol";
import {Placement, Placements, Witness} from "./libraries/Placements.sol";
import {Reports} from "./libraries/Reports.sol";
import {Scans} from "./libraries/Scans.sol";
import {PointProof, Report, Request, Stone} from "./Types.sol";

/// @title Overturns a false accept, or a false placement, on the evidence of one point.
/// @notice `IDisputes` documents every call.
contract Disputes is IDisputes, Part {
    using Claims for Claims.Book;
    using SafeCast for uint256;

    mapping(uint256 requestId => Refutation) private _refutations;
    mapping(uint256 requestId => HeldReward) private _held;
    Claims.Book private _claims;

    constructor(IDirectory directory_) Part(directory_) {}

    function refute(Report calldata report, bytes calldata referenceBytes, PointProof calldata proof) external {
        _overturn(report, referenceBytes, proof);
        _award(report.requestId, block.number.toUint48(), _claims.lastExpiry);
    }

    function claim(bytes32 seal) external {
        _claims.add(seal);
    }

    function refuteClaimed(
        Report calldata report,
        bytes calldata referenceBytes,
        PointProof calldata proof,
        bytes32 salt
    ) external {
        bytes32 digest = registry().reportDigest(report);
        uint48 claimedBlock = _claims.open(keccak256(abi.encode(digest, proof.index, msg.sender, salt)));
        HeldReward memory held = _held[report.requestId];
        // A claim older than the payee's was live when the reward was first held, so it expires by `heldUntil`.
        if (claimedBlock < held.claimedBlock) {
            _checkRefutesAgain(report, digest, referenceBytes, proof);
        } else {
            _overturn(report, referenceBytes, proof);
            held.heldUntil = _claims.lastExpiry;
        }
        _award(report.requestId, claimedBlock, held.heldUntil);
    }

    function releaseReward(uint256 requestId) external {
        HeldReward memory held = _held[requestId];
        require(held.payee != address(0), NoRewardHeld(requestId));
        bool safe = block.timestamp > held.heldUntil || !_claims.mayHoldSealed();
        require(safe, RewardStillHeld(requestId, held.heldUntil));
        _payReward(requestId, held.payee);
    }

    function refutePlacement(
        uint256 stoneId,
        bytes calldata parentReference,
        bytes calldata childReference,
        Witness calldata witness
    ) external {
        IProvenance provenance = IProvenance(registry().provenance());
        Placement memory placement = provenance.placementOf(stoneId);
        require(!_isRefuted(provenance, stoneId), AlreadyRefuted(stoneId));
        _checkedParent(provenance, _checkedParent(provenance, stoneId, childReference), parentReference);
        require(Placements.refutesFit(parentReference, childReference, placement, witness), PlacementHolds(stoneId));
        emit PlacementRefuted(stoneId, msg.sender, 0);
        provenance.refuteLineage(stoneId);
    }

    function refuteOverlap(
        uint256 firstId,
        bytes calldata firstReference,
        uint256 secondId,
        bytes calldata secondReference,
        int32[3] calldata pointNm
    ) external {
        IProvenance provenance = IProvenance(registry().provenance());
        Placement memory first = provenance.placementOf(firstId);
        Placement memory second = provenance.placementOf(secondId);
        require(!_isRefuted(provenance, firstId) || !_isRefuted(provenance, secondId), AlreadyRefuted(firstId));
        {
            uint256 parentId = _checkedParent(provenance, firstId, firstReference);
            bool siblings = firstId != secondId && parentId == _checkedParent(provenance, secondId, secondReference);
            require(siblings, NotSiblings(firstId, secondId));
        }
        bool overlap = Placements.refutesPair(firstReference, first, secondReference, second, pointNm);
        require(overlap, PlacementHolds(firstId));
        emit PlacementRefuted(firstId, msg.sender, secondId);
        emit PlacementRefuted(secondId, msg.sender, firstId);
        provenance.refuteLineage(firstId);
        provenance.refuteLineage(secondId);
    }

    function refutationOf(uint256 requestId) external view returns (Refutation memory) {
        return _refutations[requestId];
    }

    function heldRewardOf(uint256 requestId) external view returns (HeldReward memory) {
        return _held[requestId];
    }

    function _overturn(Report calldata report, bytes calldata referenceBytes, PointProof calldata proof) private {
        (bytes32 referenceHash, bytes32 commitment) = registry().checkDisputable(report);
        uint256 distance = _refutingDistance(report, referenceBytes, proof, referenceHash, commitment);
        _refutations[report.requestId] = Refutation({
            refuter: msg.sender,
            time: block.timestamp.toUint48(),
            blockNumber: block.number.toUint48(),
            pointIndex: proof.index,
            distance: distance.toUint224()
        });
        emit ReportRefuted(report.requestId, msg.sender, proof.index, distance);
        registry().overturn(report.requestId, msg.sender);
    }

    /// @dev Pays the caller, unless a sealed claim could be older than its own.
    function _award(uint256 requestId, uint48 claimedBlock, uint48 heldUntil) private {
        if (!_claims.mayHoldSealed()) return _payReward(requestId, msg.sender);
        _held[requestId] = HeldReward({payee: msg.sender, claimedBlock: claimedBlock, heldUntil: heldUntil});
        emit RewardHeld(requestId, msg.sender, heldUntil);
    }

    function _payReward(uint256 requestId, address payee) private {
        delete _held[requestId];
        ICommittee(registry().committee()).payReward(requestId, payee);
    }

    /// @dev For a report that has been overturned already.
    function _checkRefutesAgain(
        Report calldata report,
        bytes32 digest,
        bytes calldata referenceBytes,
        PointProof calldata proof
    ) private view {
        Request memory request = registry().requestOf(report.requestId);
        require(digest == request.reportDigest, IRegistry.NotTheSettlingReport(request.id));
        bytes32 referenceHash = registry().stoneOf(request.stoneId).description.referenceHash;
        _refutingDistance(report, referenceBytes, proof, referenceHash, request.commitment);
    }

    /// @dev The stone's parent. Reverts unless the bytes are the stone's own reference.
    function _checkedParent(
        IProvenance provenance,
        uint256 stoneId,
        bytes calldata referenceBytes
    ) private view returns (uint256) {
        Stone memory stone = provenance.stoneOf(stoneId);
        _checkReference(referenceBytes, stone.description.referenceHash);
        return stone.parentId;
    }

    function _isRefuted(IProvenance provenance, uint256 stoneId) private view returns (bool) {
        return provenance.descentOf(stoneId).lineage == IProvenance.Lineage.Refuted;
    }

    /// @dev Reverts unless the proof shows a kept point outside the report's annulus.
    function _refutingDistance(
        Report calldata report,
        bytes calldata referenceBytes,
        PointProof calldata proof,
        bytes32 referenceHash,
        bytes32 commitment
    ) private pure returns (uint256 distance) {
        _checkReference(referenceBytes, referenceHash);
        int256[3] memory pointNm = Scans.provenPoint(commitment, proof);
        distance = Geometry.convexDistanceDown(referenceBytes, report.quaternion, report.translationPm, pointNm);
        require(!Reports.drops(report, proof.index), PointDropped(proof.index));
        require(distance < report.inner || distance > report.outer, PointInsideAnnulus(proof.index, distance));
    }

    function _checkReference(bytes calldata referenceBytes, bytes32 referenceHash) private pure {
        require(sha256(referenceBytes) == referenceHash, WrongReference(referenceHash));
    }
}
