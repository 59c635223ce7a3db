// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

/// @title Limits on what callers store and fetch.
library Bounds {
    uint256 private constant MAX_TEXT_BYTES = 256;

    error TextTooLong(uint256 length, uint256 limit);

    /// @dev Views return text in pages, so one long text could make a whole page unreadable.
    function checkText(string memory text) internal pure {
        require(bytes(text).length <= MAX_TEXT_BYTES, TextTooLong(bytes(text).length, MAX_TEXT_BYTES));
    }

    /// @notice How many of `total` items are on the page that skips `offset` and holds at most `limit`.
    function pageLength(uint256 total, uint256 offset, uint256 limit) internal pure returns (uint256) {
        if (offset >= total) return 0;
        return total - offset < limit ? total - offset : limit;
    }
}
