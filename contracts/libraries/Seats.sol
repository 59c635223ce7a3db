// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// @title Sets of the committee's seats, as bitmaps.
library Seats {
    function size(uint64 seats) internal pure returns (uint8 count) {
        unchecked {
            for (; seats != 0; seats &= seats - 1) ++count;
        }
    }

    /// @notice Whether `seats` are more than half of `active`. Seats that are not active do not count.
    function areMajorityOf(uint64 seats, uint64 active) internal pure returns (bool) {
        return 2 * size(seats & active) > size(active);
    }
}
