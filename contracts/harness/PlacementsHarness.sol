// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Placement, Placements, Witness} from "../libraries/Placements.sol";

/// @title Lets the tests compare the rule of placements with TypeScript's. It is part of no deployment.
contract PlacementsHarness {
    function refutesFit(
        bytes calldata parentReference,
        bytes calldata childReference,
        Placement calldata placement,
        Witness calldata witness
    ) external pure returns (bool) {
        return Placements.refutesFit(parentReference, childReference, placement, witness);
    }

    function refutesPair(
        bytes calldata firstReference,
        Placement calldata first,
        bytes calldata secondReference,
        Placement calldata second,
        int32[3] calldata pointNm
    ) external pure returns (bool) {
        return Placements.refutesPair(firstReference, first, secondReference, second, pointNm);
    }
}
