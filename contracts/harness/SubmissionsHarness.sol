// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Submission, Submissions} from "../libraries/Submissions.sol";

/// @title Lets the tests store a submission under any number, by setting its nonce. It is part of no deployment.
contract SubmissionsHarness {
    function append(Submission calldata submission, string calldata scanCid) external {
        Submissions.append(submission, scanCid);
    }

    function read(uint256 id) external view returns (Submission memory, string memory) {
        return (Submissions.read(id), Submissions.scanCidOf(id));
    }
}
