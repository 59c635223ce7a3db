// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Custody} from "../Custody.sol";
import {Role} from "../Directory.sol";
import {Signature} from "../Types.sol";
import {Stones} from "./Stones.sol";

/// @title The part of the registry that ties a scan to an enrolled scanner and to the present.
abstract contract Attestations is Stones, EIP712 {
    struct Challenge {
        bytes32 value;
        uint48 expiresAt;
    }

    bytes32 private constant TYPEHASH = keccak256("Attestation(uint256 stoneId,bytes32 commitment,bytes32 challenge)");

    uint256 public immutable challengeLifetime;

    /// @notice Each requester has its own, so that no one can spoil another's while the scanner works.
    mapping(uint256 stoneId => mapping(address requester => Challenge)) public challengeOf;

    uint256 private _challengeCount;

    event ChallengeIssued(uint256 indexed stoneId, address indexed requester, bytes32 challenge, uint256 expiresAt);
    event ScanAttested(uint256 indexed requestId, address indexed scanner, bytes32 challenge, bytes signature);

    /// @notice Only the holder, the receiver of an open offer or a laboratory may have a stone verified.
    error NotRequester(uint256 stoneId, address account);
    error NoChallenge(uint256 stoneId, address requester);
    error ChallengeExpired(uint256 expiresAt);
    /// @notice The signature is not this scanner's over this stone, commitment, challenge, chain and contract.
    error InvalidAttestation(address scanner);

    constructor(uint256 challengeLifetime_) {
        challengeLifetime = challengeLifetime_;
    }

    /// @notice Draws the value that a scanner must sign with its scan, in place of the caller's last for this stone.
    function issueChallenge(uint256 stoneId) external returns (bytes32 challenge) {
        _checkRequester(stoneId);
        // The count makes it unique, and the last block makes it unknown until now.
        challenge = keccak256(abi.encode(++_challengeCount, blockhash(block.number - 1), msg.sender));
        uint256 expiresAt = block.timestamp + challengeLifetime;
        challengeOf[stoneId][msg.sender] = Challenge({value: challenge, expiresAt: uint48(expiresAt)});
        emit ChallengeIssued(stoneId, msg.sender, challenge, expiresAt);
    }

    /// @dev Uses up the caller's challenge.
    function _attest(uint256 requestId, uint256 stoneId, bytes32 commitment, Signature calldata attestation) internal {
        Challenge memory challenge = challengeOf[stoneId][msg.sender];
        require(challenge.expiresAt != 0, NoChallenge(stoneId, msg.sender));
        require(block.timestamp <= challenge.expiresAt, ChallengeExpired(challenge.expiresAt));
        directory.checkScanner(attestation.signer);
        bytes32 digest = _hashTypedDataV4(keccak256(abi.encode(TYPEHASH, stoneId, commitment, challenge.value)));
        (address recovered, , ) = ECDSA.tryRecoverCalldata(digest, attestation.signature);
        require(recovered == attestation.signer, InvalidAttestation(attestation.signer));

        delete challengeOf[stoneId][msg.sender];
        emit ScanAttested(requestId, recovered, challenge.value, attestation.signature);
    }

    function _checkRequester(uint256 stoneId) internal view {
        _liveStone(stoneId);
        Custody.Holding memory holding = custody.holdingOf(stoneId);
        bool party = msg.sender == holding.holder || msg.sender == holding.receiver;
        require(party || directory.hasRole(msg.sender, Role.Laboratory), NotRequester(stoneId, msg.sender));
    }
}
