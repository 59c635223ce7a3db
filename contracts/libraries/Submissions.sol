// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// @notice What never changes of a request, but for its CID and its scanner.
struct Submission {
    bytes32 commitment;
    address requester;
    uint48 stoneId;
    uint48 requestedAt;
    uint48 requestedBlock;
    /// In wei.
    uint64 fee;
    /// The stone's request before this one, and a far earlier one: see `Histories`.
    uint48 previousId;
    uint48 anchorId;
}

/// @title Keeps each submission as the code of an account of its own.
/// @dev A request's 150 bytes cost 62,000 gas as code and 133,000 in storage. The caller must create nothing else, so
/// that submission `n` is its `n`th creation and needs no pointer.
library Submissions {
    /// @dev Returns all that follows it: PUSH1 11, DUP1, CODESIZE, SUB, DUP1, SWAP2, PUSH0, CODECOPY, PUSH0, RETURN.
    bytes11 private constant CONSTRUCTOR = 0x600b80380380915f395ff3;
    /// @dev Begins the account's code, so that calling it does nothing.
    bytes1 private constant STOP = 0x00;
    uint256 private constant CID_START = 91;

    error SubmissionNotStored();

    function append(Submission memory s, string calldata scanCid) internal {
        bytes memory code = abi.encodePacked(
            CONSTRUCTOR,
            STOP,
            s.commitment,
            abi.encodePacked(s.requester, s.stoneId, s.requestedAt),
            abi.encodePacked(s.requestedBlock, s.fee, s.previousId, s.anchorId),
            scanCid
        );
        address account;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            account := create(0, add(code, 32), mload(code))
        }
        require(account != address(0), SubmissionNotStored());
    }

    /// @param id From 1 to the number appended.
    function read(uint256 id) internal view returns (Submission memory s) {
        address account = _accountOf(id);
        // Each field is copied to the low end of its word in the struct, which starts out zero.
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            extcodecopy(account, s, 1, 32)
            extcodecopy(account, add(s, 44), 33, 20)
            extcodecopy(account, add(s, 90), 53, 6)
            extcodecopy(account, add(s, 122), 59, 6)
            extcodecopy(account, add(s, 154), 65, 6)
            extcodecopy(account, add(s, 184), 71, 8)
            extcodecopy(account, add(s, 218), 79, 6)
            extcodecopy(account, add(s, 250), 85, 6)
        }
    }

    function scanCidOf(uint256 id) internal view returns (string memory scanCid) {
        address account = _accountOf(id);
        scanCid = new string(account.code.length - CID_START);
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            extcodecopy(account, add(scanCid, 32), CID_START, mload(scanCid))
        }
    }

    /// @dev A creation's address is the hash of the RLP list of its creator and the creator's nonce, which starts at 1.
    function _accountOf(uint256 nonce) private view returns (address account) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            let length := 0
            if gt(nonce, 0x7f) {
                for {} shr(mul(8, length), nonce) {} {
                    length := add(length, 1)
                }
                nonce := or(shl(mul(8, length), add(0x80, length)), nonce)
            }
            mstore(0, or(shl(160, add(0xd694, shl(8, length))), address()))
            mstore(32, shl(sub(248, mul(8, length)), nonce))
            account := and(keccak256(10, add(23, length)), sub(shl(160, 1), 1))
        }
    }
}
