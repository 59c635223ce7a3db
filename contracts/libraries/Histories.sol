// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Submission, Submissions} from "./Submissions.sol";

/// @title A stone's requests, as a list that is linked backward through their submissions.
/// @dev Adding one writes a single slot. So that a page need not walk the whole list, each request also points to the
/// last one of the run of `RUN` before its own.
library Histories {
    struct History {
        /// Whether the stone takes new requests. It also fills the slot, which spares the first request 17,100 gas.
        bool open;
        uint48 length;
        uint48 lastId;
        /// The last request of the run before that of `lastId`, or zero.
        uint48 anchorId;
    }

    uint256 private constant RUN = 256;

    /// @return previousId For the request's submission.
    /// @return anchorId For the request's submission.
    function append(History storage history, uint48 id) internal returns (uint48 previousId, uint48 anchorId) {
        uint48 length = history.length;
        previousId = history.lastId;
        anchorId = length % RUN == 0 ? previousId : history.anchorId;
        (history.length, history.lastId, history.anchorId) = (length + 1, id, anchorId);
    }

    /// @notice The numbers of `count` requests after the first `offset`. They must all exist.
    function slice(
        History storage history,
        uint256 offset,
        uint256 count
    ) internal view returns (uint256[] memory ids) {
        ids = new uint256[](count);
        if (count == 0) return ids;
        // `id` is the last of the first `length` requests.
        (uint256 id, uint256 length) = (history.lastId, history.length);
        while (length > offset) {
            Submission memory submission = Submissions.read(id);
            uint256 beforeRun = ((length - 1) / RUN) * RUN;
            if (length <= offset + count) ids[length - 1 - offset] = id;
            if (beforeRun >= offset + count) (id, length) = (submission.anchorId, beforeRun);
            else (id, length) = (submission.previousId, length - 1);
        }
    }
}
