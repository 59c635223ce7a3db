// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {IDisputable} from "./interfaces/IDisputable.sol";
import {Geometry} from "./libraries/Geometry.sol";
import {Reports} from "./libraries/Reports.sol";
import {Scans} from "./libraries/Scans.sol";
import {PointProof, Report} from "./Types.sol";

/// @title Overturns a false accept on the evidence of one scan point.
/// @dev Oracles compute their radii by the same integer rule, so no point refutes an honest report.
contract Disputes {
    struct Refutation {
        address refuter;
        uint48 time;
        /// The committee's `OracleSlashed` and `RefuterRewarded` are in this block.
        uint48 blockNumber;
        uint32 pointIndex;
        /// The point's convex distance, in parts of `RADIUS_UNIT`.
        uint224 distance;
    }

    IDisputable public immutable registry;

    mapping(uint256 requestId => Refutation) private _refutations;

    event ReportRefuted(uint256 indexed requestId, address indexed refuter, uint32 pointIndex, uint256 distance);

    error WrongReference(bytes32 expectedHash);
    error PointDropped(uint256 index);
    error PointInsideAnnulus(uint256 index, uint256 distance);

    /// @dev Created by the registry.
    constructor() {
        registry = IDisputable(msg.sender);
    }

    /// @notice Shows a kept point outside an accepted report's annulus. The caller gets part of the signers' bonds.
    /// @param report The report that settled the request, as in its `ReportSigned`.
    /// @param referenceBytes The stone's canonical reference.
    function refute(Report calldata report, bytes calldata referenceBytes, PointProof calldata proof) external {
        uint256 distance = _distance(report, referenceBytes, proof);
        require(!Reports.drops(report, proof.index), PointDropped(proof.index));
        require(distance < report.inner || distance > report.outer, PointInsideAnnulus(proof.index, distance));

        _refutations[report.requestId] = Refutation({
            refuter: msg.sender,
            time: uint48(block.timestamp),
            blockNumber: uint48(block.number),
            pointIndex: proof.index,
            distance: uint224(distance)
        });
        emit ReportRefuted(report.requestId, msg.sender, proof.index, distance);
        registry.overturn(report.requestId, msg.sender);
    }

    /// @notice All zero unless the request's report was overturned.
    function refutationOf(uint256 requestId) external view returns (Refutation memory) {
        return _refutations[requestId];
    }

    function _distance(
        Report calldata report,
        bytes calldata referenceBytes,
        PointProof calldata proof
    ) private view returns (uint256) {
        (bytes32 referenceHash, bytes32 commitment) = registry.checkDisputable(report);
        require(sha256(referenceBytes) == referenceHash, WrongReference(referenceHash));
        int256[3] memory pointNm = Scans.provenPoint(commitment, proof);
        return Geometry.convexDistanceDown(referenceBytes, report.quaternion, report.translationPm, pointNm);
    }
}
