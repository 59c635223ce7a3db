// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Geometry} from "../libraries/Geometry.sol";

/// @title Lets the tests compare many distances with TypeScript's in one call. It is part of no deployment.
contract GeometryHarness {
    function distances(
        bytes calldata referenceBytes,
        int32[4] calldata quaternion,
        int48[3] calldata translationPm,
        int256[3][] calldata pointsNm
    ) external pure returns (uint256[] memory results) {
        results = new uint256[](pointsNm.length);
        for (uint256 i = 0; i < results.length; ++i) {
            results[i] = Geometry.convexDistanceDown(referenceBytes, quaternion, translationPm, pointsNm[i]);
        }
    }
}
