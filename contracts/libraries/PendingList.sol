// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

/// @title Request numbers in ascending order, with removal at a constant cost.
/// @dev A ring through 0. Unlike a set that swaps and pops, it can be read in pages while it changes.
library PendingList {
    struct Link {
        uint48 previous;
        uint48 next;
    }

    struct List {
        mapping(uint256 id => Link) links;
    }

    /// @dev `id` must be higher than any that was ever appended.
    function append(List storage list, uint48 id) internal {
        uint48 last = list.links[0].previous;
        list.links[id].previous = last;
        list.links[last].next = id;
        list.links[0].previous = id;
    }

    /// @dev Its own link stays as it was, so that a reader whose cursor was removed can find its place.
    function remove(List storage list, uint48 id) internal {
        Link storage link = list.links[id];
        (uint48 previous, uint48 next) = (link.previous, link.next);
        list.links[previous].next = next;
        list.links[next].previous = previous;
    }

    /// @notice The first listed number above `id`, or 0. `id` is 0 or was once appended.
    function firstAfter(List storage list, uint256 id) internal view returns (uint48) {
        // A number is listed if and only if its predecessor still points to it.
        while (id != 0 && list.links[list.links[id].previous].next != id) id = list.links[id].previous;
        return list.links[id].next;
    }
}
