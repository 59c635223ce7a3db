// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// @title The numbers of the requests that are no longer pending, a bit each.
/// @dev Keeping the closed ones, not the pending ones, means that making a request writes nothing here.
library ClosedSet {
    struct Set {
        mapping(uint256 index => uint256 bits) words;
        /// Every word before this one is full, so a search can start here.
        uint256 firstWord;
    }

    uint256 private constant FULL = type(uint256).max;

    function add(Set storage set, uint256 id) internal {
        uint256 bits = set.words[id >> 8] | (1 << (id & 255));
        set.words[id >> 8] = bits;
        if (bits != FULL) return;
        // Two steps for each word that fills catch up with any backlog, at a bounded cost.
        for (uint256 step = 0; step < 2 && set.words[set.firstWord] == FULL; ++step) ++set.firstWord;
    }

    /// @notice The least number above `id` that is not in the set.
    function firstAbsentAfter(Set storage set, uint256 id) internal view returns (uint256) {
        id = id < set.firstWord << 8 ? set.firstWord << 8 : id + 1;
        uint256 absent = ~set.words[id >> 8] >> (id & 255);
        while (absent == 0) {
            id = (id | 255) + 1;
            absent = ~set.words[id >> 8];
        }
        for (; absent & 1 == 0; absent >>= 1) ++id;
        return id;
    }
}
