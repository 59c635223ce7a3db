// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {PointProof, RADIUS_UNIT} from "../Types.sol";
import {Geometry} from "./Geometry.sol";
import {Scans} from "./Scans.sol";

/// @notice Where a cut says that a child lay in its parent. Any values may be stored: false ones can be refuted.
struct Placement {
    /// Turns the parent's axes into the child's.
    int32[4] quaternion;
    /// The origin of the child's reference, in the parent's.
    int32[3] centreNm;
    /// In a hollow parent: the triangle by which the ray from the centre along +x first leaves.
    uint32 exit;
    /// Of a hollow child: its deepest point, as one of its triangles and two weights. Its hull, shrunk to pass
    /// through that point, is solid stone.
    uint32[3] pit;
}

enum Fault {
    /// `pointNm` is in the child's hull and outside the parent's.
    Protrudes,
    /// The point at `weights` on the parent's triangle is in solid stone of the child. A hollow child's pit follows.
    Pierced,
    /// The centre lies in a hollow: the ray does not leave by the exit, or first enters by a second triangle.
    Stranded
}

/// @notice What shows that a child does not lie in its parent.
struct Witness {
    Fault fault;
    int32[3] pointNm;
    uint32[2] weights;
    PointProof[] triangles;
}

/// @title Refutes a false placement of a child in its parent with one point.
/// @dev The twin of oracle/evidence/placement-rule.ts. The caller checks each reference against its hash. A difference
/// of coordinates is below 2^33, so no product here passes 2^170.
library Placements {
    /// @dev A child may cross a surface by 0.5% of its size, for the errors of two scanners.
    uint256 private constant LEAST_SCALE = 995_000_000;
    /// @dev A hollow stone's hull has few facets, and so stands off it. Its own 0.5% is in this too.
    uint256 private constant LEAST_HOLLOW_HULL_SCALE = 980_000_000;
    uint256 private constant NM_PER_MM = 1e6;
    int256 private constant WEIGHT_UNIT = 2 ** 32;

    /// @notice Whether the witness shows that the child, so placed, is not inside the parent.
    /// @dev Reverts on a triangle that is not proven, and on a missing one.
    function refutesFit(
        bytes calldata parentReference,
        bytes calldata childReference,
        Placement memory placement,
        Witness calldata witness
    ) internal pure returns (bool) {
        if (witness.fault == Fault.Protrudes) {
            int256[3] memory point = _widen(witness.pointNm);
            return _holds(childReference, placement, point) && _distance(parentReference, point, 1) > RADIUS_UNIT;
        }
        if (!Geometry.isHollow(parentReference)) return false;
        bytes32 surface = Geometry.surfaceCommitmentOf(parentReference);
        if (witness.fault == Fault.Stranded) return _isStranded(surface, placement, witness.triangles);

        int256[3] memory onSurface = _pointOn(surface, witness.triangles[0], witness.weights[0], witness.weights[1]);
        uint256 distance = _placedDistance(childReference, placement, onSurface);
        return distance < (LEAST_SCALE * _solidScale(childReference, placement, witness)) / RADIUS_UNIT;
    }

    /// @notice Whether the hulls of two children, so placed, share the point.
    function refutesPair(
        bytes calldata firstReference,
        Placement memory first,
        bytes calldata secondReference,
        Placement memory second,
        int32[3] calldata pointNm
    ) internal pure returns (bool) {
        int256[3] memory point = _widen(pointNm);
        return _holds(firstReference, first, point) && _holds(secondReference, second, point);
    }

    function _holds(
        bytes calldata child,
        Placement memory placement,
        int256[3] memory point
    ) private pure returns (bool) {
        uint256 least = Geometry.isHollow(child) ? LEAST_HOLLOW_HULL_SCALE : LEAST_SCALE;
        return _placedDistance(child, placement, point) < least;
    }

    /// @dev A zero quaternion is no rotation. It gives every point the distance 0, so any point outside refutes it.
    function _placedDistance(
        bytes calldata child,
        Placement memory placement,
        int256[3] memory point
    ) private pure returns (uint256) {
        (int256[3] memory turned, int256 scale) = Geometry.turn(placement.quaternion, _fromCentre(placement, point));
        return scale == 0 ? 0 : _distance(child, turned, uint256(scale));
    }

    /// @dev In parts of `RADIUS_UNIT`, rounded down, of a point in nanometres times `scale`.
    function _distance(bytes calldata stone, int256[3] memory point, uint256 scale) private pure returns (uint256) {
        return uint256(Geometry.greatestProduct(Geometry.rowsOf(stone), point)) / (scale * NM_PER_MM);
    }

    /// @dev A cutter can name no point deeper than the deepest, and one that names no triangle answers for the hull.
    function _solidScale(
        bytes calldata child,
        Placement memory placement,
        Witness calldata witness
    ) private pure returns (uint256) {
        if (!Geometry.isHollow(child)) return RADIUS_UNIT;
        bytes32 surface = Geometry.surfaceCommitmentOf(child);
        uint32[3] memory pit = placement.pit;
        if (pit[0] >= Scans.pointCount(surface)) return RADIUS_UNIT;
        if (witness.triangles[1].index != pit[0]) return 0;
        return _distance(child, _pointOn(surface, witness.triangles[1], pit[1], pit[2]), 1);
    }

    /// @dev From outside a closed surface, a ray enters before it leaves, or as it does.
    function _isStranded(
        bytes32 surface,
        Placement memory placement,
        PointProof[] calldata triangles
    ) private pure returns (bool) {
        if (placement.exit >= Scans.pointCount(surface)) return true;
        if (triangles[0].index != placement.exit) return false;
        (int256 exitAlong, int256 exitFacing) = _crossing(surface, triangles[0], placement);
        if (exitFacing <= 0) return true;
        (int256 along, int256 facing) = _crossing(surface, triangles[1], placement);
        return facing < 0 && along * exitFacing >= exitAlong * facing;
    }

    /// @dev The ray meets the triangle, edges included, at `along / facing`. `facing` is positive where the ray leaves
    /// the stone, negative where it enters, and zero where it misses.
    function _crossing(
        bytes32 surface,
        PointProof calldata proof,
        Placement memory placement
    ) private pure returns (int256 along, int256 facing) {
        int256[3][3] memory corners = Scans.provenTriangle(surface, proof);
        for (uint256 i = 0; i < 3; ++i) corners[i] = _fromCentre(placement, corners[i]);
        for (uint256 i = 0; i < 3; ++i) {
            (int256[3] memory b, int256[3] memory c) = (corners[(i + 1) % 3], corners[(i + 2) % 3]);
            int256 weight = b[1] * c[2] - b[2] * c[1];
            if (weight * facing < 0) return (0, 0);
            facing += weight;
            along += weight * corners[i][0];
        }
        if (along * facing < 0) return (0, 0);
    }

    /// @dev Weights that pass the far side are folded back, so that any two name a point of the triangle.
    function _pointOn(
        bytes32 surface,
        PointProof calldata proof,
        uint32 first,
        uint32 second
    ) private pure returns (int256[3] memory point) {
        int256[3][3] memory corners = Scans.provenTriangle(surface, proof);
        (int256 u, int256 v) = (int256(uint256(first)), int256(uint256(second)));
        if (u + v > WEIGHT_UNIT) (u, v) = (WEIGHT_UNIT - u, WEIGHT_UNIT - v);
        for (uint256 axis = 0; axis < 3; ++axis) {
            int256 start = corners[0][axis];
            point[axis] = start + (u * (corners[1][axis] - start) + v * (corners[2][axis] - start)) / WEIGHT_UNIT;
        }
    }

    function _fromCentre(Placement memory placement, int256[3] memory p) private pure returns (int256[3] memory) {
        return [p[0] - placement.centreNm[0], p[1] - placement.centreNm[1], p[2] - placement.centreNm[2]];
    }

    function _widen(int32[3] calldata point) private pure returns (int256[3] memory) {
        return [int256(point[0]), point[1], point[2]];
    }
}
