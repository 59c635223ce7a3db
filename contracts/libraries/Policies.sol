// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Policy, RADIUS_UNIT} from "../Types.sol";

/// @title What a policy may be, and when a child's is looser than its parent's.
library Policies {
    /// @notice The least shift and scale error in a stone's line since a registrar last set its policy. A child's own
    /// roughness is allowed on top of these, not of its parent's, so that it cannot add up over many cuts.
    struct Floor {
        uint32 facetShiftNm;
        uint32 scaleErrorPpm;
    }

    uint256 private constant MAX_DROPPED_PPM = 10_000;
    /// @dev A reference's roughness adds to the shift in quadrature. Over a stone whose facets are a millimetre or more
    /// from its centre, it adds at most as many ppm to the scale error as it has nanometres.
    uint256 private constant MAX_ROUGHNESS_NM = 2000;

    function isValid(Policy calldata policy) internal pure returns (bool) {
        bool holdsSurface = policy.minInner <= RADIUS_UNIT && RADIUS_UNIT <= policy.maxOuter;
        return holdsSurface && policy.maxDroppedPpm <= MAX_DROPPED_PPM;
    }

    function floorOf(Policy calldata policy) internal pure returns (Floor memory) {
        return Floor({facetShiftNm: policy.facetShiftNm, scaleErrorPpm: policy.scaleErrorPpm});
    }

    function lowered(Floor memory floor, Policy calldata policy) internal pure returns (Floor memory lower) {
        lower = floorOf(policy);
        if (floor.facetShiftNm < lower.facetShiftNm) lower.facetShiftNm = floor.facetShiftNm;
        if (floor.scaleErrorPpm < lower.scaleErrorPpm) lower.scaleErrorPpm = floor.scaleErrorPpm;
    }

    /// @notice The name of the first field in which a child's policy is looser than its parent's, or nothing.
    /// @dev Caps and dents follow from a stone's shape, which only an auditor sees. So they are compared only where the
    /// shape is the same.
    /// @param floor The parent's.
    /// @param sameShape Whether the child has the parent's very reference.
    function looserField(
        Policy calldata child,
        Policy memory parent,
        Floor memory floor,
        bool sameShape
    ) internal pure returns (string memory) {
        if (parent.requireAttestation && !child.requireAttestation) return "requireAttestation";
        if (child.maxDroppedPpm > parent.maxDroppedPpm) return "maxDroppedPpm";
        if (child.maxGapPpm > parent.maxGapPpm) return "maxGapPpm";
        if (child.noiseNm > parent.noiseNm) return "noiseNm";
        if (child.facetTiltMicroradians > parent.facetTiltMicroradians) return "facetTiltMicroradians";

        uint256 roughness = sameShape ? 0 : Math.min(child.dentNm, MAX_ROUGHNESS_NM);
        uint256 shift = Math.sqrt(uint256(floor.facetShiftNm) ** 2 + roughness ** 2, Math.Rounding.Ceil);
        if (child.facetShiftNm > Math.max(parent.facetShiftNm, shift)) return "facetShiftNm";
        if (child.scaleErrorPpm > Math.max(parent.scaleErrorPpm, floor.scaleErrorPpm + roughness)) {
            return "scaleErrorPpm";
        }

        if (!sameShape) return "";
        if (child.dentNm > parent.dentNm) return "dentNm";
        if (child.maxWidth > parent.maxWidth) return "maxWidth";
        if (child.minInner < parent.minInner) return "minInner";
        return child.maxOuter > parent.maxOuter ? "maxOuter" : "";
    }
}
