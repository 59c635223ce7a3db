// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Report} from "../Types.sol";

/// @title What the disputes contract asks of the registry that created it.
interface IDisputable {
    /// @notice Overturns a report and slashes its signers. Only the disputes contract may call it.
    function overturn(uint256 requestId, address refuter) external;

    /// @notice Reverts unless this very report settled its request as accepted, and is still open to dispute.
    /// @return referenceHash The reference that the report is about.
    /// @return commitment The scan that the report is about.
    function checkDisputable(Report calldata report) external view returns (bytes32 referenceHash, bytes32 commitment);
}
