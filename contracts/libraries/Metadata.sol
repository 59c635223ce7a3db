// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Stone} from "../Types.sol";

// solhint-disable quotes

/// @title A stone's ERC-721 metadata, as a data URI that depends on no server.
library Metadata {
    uint256 private constant UG_PER_CARAT = 200_000;

    function uri(Stone memory stone, bool stolen) internal pure returns (string memory) {
        string memory attributes = string.concat(
            _trait("Origin", stone.origin, ","),
            _trait("Carats", _carats(stone.description.weightUg), ","),
            _trait("Reference", string.concat("ipfs://", stone.description.referenceCid), ","),
            _trait("Reported stolen", stolen ? "yes" : "no", "")
        );
        string memory json = string.concat(
            string.concat('{"name":"Stone ', Strings.toString(stone.id)),
            string.concat('","description":"', Strings.escapeJSON(stone.description.label)),
            string.concat('","attributes":[', attributes, "]}")
        );
        return string.concat("data:application/json;base64,", Base64.encode(bytes(json)));
    }

    function _trait(string memory name, string memory value, string memory end) private pure returns (string memory) {
        return string.concat('{"trait_type":"', name, '","value":"', Strings.escapeJSON(value), '"}', end);
    }

    /// @dev Rounded down to three decimals.
    function _carats(uint256 weightUg) private pure returns (string memory) {
        uint256 thousandths = ((weightUg % UG_PER_CARAT) * 1000) / UG_PER_CARAT;
        string memory point = thousandths < 10 ? ".00" : (thousandths < 100 ? ".0" : ".");
        return string.concat(Strings.toString(weightUg / UG_PER_CARAT), point, Strings.toString(thousandths));
    }
}
