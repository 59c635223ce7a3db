// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {IDirectory} from "../interfaces/IDirectory.sol";
import {IRegistry} from "../interfaces/IRegistry.sol";

/// @title A contract that is deployed before the registry, and finds it through the directory.
abstract contract Part {
    IDirectory public immutable directory;

    error NotRegistry(address caller);

    modifier onlyRegistry() {
        require(msg.sender == address(registry()), NotRegistry(msg.sender));
        _;
    }

    constructor(IDirectory directory_) {
        directory = directory_;
    }

    /// @notice Zero until the deployment is complete, and then fixed.
    function registry() public view returns (IRegistry) {
        return IRegistry(directory.registry());
    }
}
