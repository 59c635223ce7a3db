// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {Directory} from "./Directory.sol";
import {Signature} from "./Types.sol";

/// @title The oracles, their bonds, and how many must agree.
/// @dev A set of signers is a bitmap of seats. An oracle that leaves keeps its seat and its bond for one dispute
/// window, so for as long as a report can be refuted its bitmap names the oracles that signed it.
contract Committee {
    struct Oracle {
        address account;
        /// Whether its signatures count.
        bool active;
        uint8 seat;
        /// After leaving: the last moment at which one of its reports can be refuted.
        uint48 liableUntil;
        uint256 bond;
    }

    uint256 public constant MAX_SEATS = 64;
    /// @notice The refuter's share. The rest stays here for ever, so that refuting oneself costs.
    uint256 public constant REWARD_PERCENT = 50;

    address public immutable registry;
    Directory public immutable directory;
    uint256 public immutable requiredBond;
    uint256 public immutable disputeWindow;

    /// @notice Never lowered but by the administrator, or slashing a majority would hand the rest the registry.
    uint8 public quorum;
    uint8 public activeCount;
    /// @notice Rises when an oracle leaves or the quorum changes. Signatures add up only within one epoch, so
    /// the oracles then sign the pending requests again.
    uint32 public epoch;
    /// @notice Slashed and not paid out.
    uint256 public forfeited;

    mapping(address account => Oracle) private _oracles;
    address[] private _seats;

    event BondPosted(address indexed oracle, uint256 amount);
    event BondWithdrawn(address indexed oracle, uint256 amount);
    event OracleAdmitted(address indexed oracle, uint8 seat);
    event OracleLeft(address indexed oracle, uint256 liableUntil);
    event QuorumSet(uint8 quorum);
    event OracleSlashed(uint256 indexed requestId, address indexed oracle, uint256 amount);
    event RefuterRewarded(uint256 indexed requestId, address indexed refuter, uint256 amount);

    error NotRegistry(address caller);
    error NotOracle(address account);
    /// @notice The signature is not this signer's over this message, chain and contract.
    error InvalidSignature(address signer);
    error DuplicateSigner(address signer);
    error InvalidOracle(address account);
    error AlreadyOracle(address account);
    error BondTooSmall(uint256 bond, uint256 required);
    error CommitteeFull();
    error InvalidQuorum(uint256 quorum, uint256 oracles);
    error NoBond(address account);
    error BondLocked(address account, uint256 until);

    /// @dev Created by the registry.
    constructor(Directory directory_, uint256 requiredBond_, uint256 disputeWindow_, uint8 quorum_) {
        require(quorum_ != 0 && quorum_ <= MAX_SEATS, InvalidQuorum(quorum_, MAX_SEATS));
        registry = msg.sender;
        directory = directory_;
        requiredBond = requiredBond_;
        disputeWindow = disputeWindow_;
        quorum = quorum_;
        emit QuorumSet(quorum_);
    }

    /// @notice Adds to an oracle's bond. Anyone may pay, but only the oracle can withdraw.
    function postBond(address account) external payable {
        require(account != address(0), InvalidOracle(account));
        _oracles[account].account = account;
        _oracles[account].bond += msg.value;
        emit BondPosted(account, msg.value);
    }

    /// @notice The administrator seats an oracle whose bond is posted.
    function admit(address account) external {
        directory.checkAdministrator(msg.sender);
        Oracle storage oracle = _oracles[account];
        require(!oracle.active, AlreadyOracle(account));
        require(oracle.bond >= requiredBond, BondTooSmall(oracle.bond, requiredBond));
        if (oracle.seat >= _seats.length || _seats[oracle.seat] != account) oracle.seat = _takeFreeSeat(account);
        oracle.active = true;
        ++activeCount;
        emit OracleAdmitted(account, oracle.seat);
    }

    /// @notice The administrator removes an oracle, if enough remain to make the quorum.
    function dismiss(address account) external {
        directory.checkAdministrator(msg.sender);
        _leave(account);
        require(quorum <= activeCount, InvalidQuorum(quorum, activeCount));
    }

    /// @notice An oracle may always leave, since it could as well fall silent.
    function resign() external {
        _leave(msg.sender);
    }

    function setQuorum(uint8 newQuorum) external {
        directory.checkAdministrator(msg.sender);
        require(newQuorum != 0 && newQuorum <= activeCount, InvalidQuorum(newQuorum, activeCount));
        quorum = newQuorum;
        ++epoch;
        emit QuorumSet(newQuorum);
    }

    /// @notice Returns the caller's bond, once it has left and none of its reports can be refuted.
    function withdrawBond() external {
        Oracle storage oracle = _oracles[msg.sender];
        uint256 bond = oracle.bond;
        require(bond != 0, NoBond(msg.sender));
        require(!oracle.active, AlreadyOracle(msg.sender));
        require(block.timestamp > oracle.liableUntil, BondLocked(msg.sender, oracle.liableUntil));
        oracle.bond = 0;
        emit BondWithdrawn(msg.sender, bond);
        Address.sendValue(payable(msg.sender), bond);
    }

    /// @notice The registry takes the bonds and seats of an overturned report's signers, and pays the refuter.
    function slash(uint256 requestId, uint64 signerSeats, address refuter) external {
        require(msg.sender == registry, NotRegistry(msg.sender));
        uint256 total = 0;
        for (uint256 seat = 0; signerSeats >> seat != 0; ++seat) {
            if ((signerSeats >> seat) & 1 == 0) continue;
            Oracle storage oracle = _oracles[_seats[seat]];
            if (oracle.active) _leave(oracle.account);
            emit OracleSlashed(requestId, oracle.account, oracle.bond);
            total += oracle.bond;
            oracle.bond = 0;
        }
        uint256 reward = (total * REWARD_PERCENT) / 100;
        forfeited += total - reward;
        emit RefuterRewarded(requestId, refuter, reward);
        Address.sendValue(payable(refuter), reward);
    }

    /// @notice Reverts unless each signature is a different active oracle's over `digest`.
    /// @return seats The signers, as a bitmap.
    /// @return currentEpoch The epoch in which they count.
    /// @return currentQuorum How many are needed.
    function checkSignatures(
        bytes32 digest,
        Signature[] calldata signatures
    ) external view returns (uint64 seats, uint32 currentEpoch, uint8 currentQuorum) {
        for (uint256 i = 0; i < signatures.length; ++i) {
            address signer = signatures[i].signer;
            uint64 seat = seatBitOf(signer);
            require(seat != 0, NotOracle(signer));
            require(seats & seat == 0, DuplicateSigner(signer));
            (address recovered, , ) = ECDSA.tryRecoverCalldata(digest, signatures[i].signature);
            require(recovered == signer, InvalidSignature(signer));
            seats |= seat;
        }
        return (seats, epoch, quorum);
    }

    /// @notice All zero for an account that never had a bond.
    function oracleOf(address account) external view returns (Oracle memory) {
        return _oracles[account];
    }

    /// @notice The latest holder of each seat, active or not.
    function oracles() external view returns (Oracle[] memory seated) {
        seated = new Oracle[](_seats.length);
        for (uint256 seat = 0; seat < seated.length; ++seat) {
            seated[seat] = _oracles[_seats[seat]];
        }
    }

    /// @notice An active oracle's bit in a bitmap of seats. Zero for anyone else.
    function seatBitOf(address account) public view returns (uint64) {
        Oracle storage oracle = _oracles[account];
        return oracle.active ? uint64(1) << oracle.seat : 0;
    }

    function _leave(address account) private {
        Oracle storage oracle = _oracles[account];
        require(oracle.active, NotOracle(account));
        oracle.active = false;
        oracle.liableUntil = uint48(block.timestamp + disputeWindow);
        --activeCount;
        ++epoch;
        emit OracleLeft(account, oracle.liableUntil);
    }

    function _takeFreeSeat(address account) private returns (uint8 seat) {
        for (; seat < _seats.length; ++seat) {
            Oracle storage holder = _oracles[_seats[seat]];
            if (!holder.active && block.timestamp > holder.liableUntil) {
                _seats[seat] = account;
                return seat;
            }
        }
        require(seat < MAX_SEATS, CommitteeFull());
        _seats.push(account);
    }
}
