// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Part} from "./base/Part.sol";
import {Payer} from "./base/Payer.sol";
import {ICommittee} from "./interfaces/ICommittee.sol";
import {IDirectory} from "./interfaces/IDirectory.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Seats} from "./libraries/Seats.sol";
import {Signature} from "./Types.sol";

/// @title The oracles, their bonds, and how many must agree.
/// @notice `ICommittee` documents every call.
contract Committee is ICommittee, Part, Payer {
    using SafeCast for uint256;

    struct Member {
        /// Zero until a bond is posted for it.
        address account;
        bool active;
        uint8 seat;
        uint48 liableUntil;
        uint128 bond;
        /// The part of its forfeited bonds that rewards the overturning of its other reports.
        uint128 reserve;
    }

    struct Slashing {
        uint48 time;
        uint48 blockNumber;
        uint64 seats;
    }

    uint256 public constant MAX_SEATS = 64;
    /// @notice The refuter's share of a bond.
    uint256 public constant REWARD_PERCENT = 50;
    uint256 private constant RESERVE_PERCENT = 25;

    uint256 public immutable requiredBond;
    uint256 public immutable disputeWindow;

    uint8 public quorum;
    uint64 public activeSeats;
    uint32 public epoch;
    uint16 public oldestMatcher = 1;
    uint16 public newestMatcher = 2;
    uint256 public forfeited;
    mapping(uint256 requestId => uint256 amount) public rewardOf;

    mapping(address account => Member) private _members;
    address[] private _seats;
    /// @dev Each entry cost someone a whole bond, so the list stays short enough to search.
    Slashing[] private _slashings;

    constructor(IDirectory directory_, uint256 requiredBond_, uint32 disputeWindow_, uint8 quorum_) Part(directory_) {
        require(requiredBond_ != 0 && disputeWindow_ != 0, IRegistry.InvalidSettings());
        require(quorum_ != 0 && quorum_ <= MAX_SEATS, InvalidQuorum(quorum_, MAX_SEATS));
        requiredBond = requiredBond_;
        disputeWindow = disputeWindow_;
        quorum = quorum_;
        emit QuorumSet(quorum_);
        emit MatchersSet(oldestMatcher, newestMatcher);
    }

    function postBond(address account) external payable {
        require(account != address(0), InvalidOracle(account));
        _members[account].account = account;
        _members[account].bond += msg.value.toUint128();
        emit BondPosted(account, msg.value);
    }

    function admit(address account) external {
        directory.checkAdministrator(msg.sender);
        Member storage member = _members[account];
        require(!member.active, AlreadyOracle(account));
        require(member.bond >= requiredBond, BondTooSmall(member.bond, requiredBond));
        if (member.seat >= _seats.length || _seats[member.seat] != account) member.seat = _takeFreeSeat(account);
        member.active = true;
        activeSeats |= uint64(1) << member.seat;
        emit OracleAdmitted(account, member.seat);
    }

    function dismiss(address account) external {
        directory.checkAdministrator(msg.sender);
        _leave(account);
        require(quorum <= activeCount(), InvalidQuorum(quorum, activeCount()));
    }

    function resign() external {
        _leave(msg.sender);
    }

    function setQuorum(uint8 newQuorum) external {
        directory.checkAdministrator(msg.sender);
        require(newQuorum != 0 && newQuorum <= activeCount(), InvalidQuorum(newQuorum, activeCount()));
        quorum = newQuorum;
        ++epoch;
        emit QuorumSet(newQuorum);
    }

    function setMatchers(uint16 oldest, uint16 newest) external {
        directory.checkAdministrator(msg.sender);
        require(oldest != 0 && oldest <= newest, IRegistry.InvalidSettings());
        (oldestMatcher, newestMatcher) = (oldest, newest);
        emit MatchersSet(oldest, newest);
    }

    function withdrawBond() external {
        Member storage member = _members[msg.sender];
        uint256 bond = member.bond;
        require(bond != 0, NoBond(msg.sender));
        require(!member.active, AlreadyOracle(msg.sender));
        require(block.timestamp > member.liableUntil, BondLocked(msg.sender, member.liableUntil));
        member.bond = 0;
        emit BondWithdrawn(msg.sender, bond);
        Address.sendValue(payable(msg.sender), bond);
    }

    function slash(uint256 requestId, uint64 signerSeats, address refuter) external {
        _checkCaller(address(registry()));
        (uint256 bonds, uint256 reward, uint64 bondedSeats) = (0, 0, 0);
        address[] memory signers = accountsOf(signerSeats);
        for (uint256 i = 0; i < signers.length; ++i) {
            Member storage member = _members[signers[i]];
            if (member.active) _leave(member.account);
            (uint256 bond, uint256 fromReserve) = (member.bond, member.reserve / 2);
            if (bond >= requiredBond) bondedSeats |= uint64(1) << member.seat;
            member.bond = 0;
            member.reserve = (member.reserve - fromReserve + (bond * RESERVE_PERCENT) / 100).toUint128();
            bonds += bond;
            reward += fromReserve;
            emit OracleSlashed(requestId, member.account, bond);
        }
        if (bondedSeats != 0) {
            _slashings.push(Slashing(block.timestamp.toUint48(), block.number.toUint48(), bondedSeats));
        }
        reward += (bonds * REWARD_PERCENT) / 100;
        forfeited = forfeited + bonds - reward;
        rewardOf[requestId] += reward;
        emit RefuterRewarded(requestId, refuter, reward);
    }

    function payReward(uint256 requestId, address payee) external {
        _checkCaller(registry().disputes());
        uint256 reward = rewardOf[requestId];
        delete rewardOf[requestId];
        emit RewardPaid(requestId, payee, reward);
        _pay(payee, reward);
    }

    function hold(uint64 signerSeats, uint48 until) external {
        require(msg.sender == registry().appeals(), IRegistry.NotAppeals(msg.sender));
        // One that is still active will be liable for a dispute window after it leaves, which outlasts the appeal.
        address[] memory leavers = accountsOf(signerSeats & ~activeSeats);
        for (uint256 i = 0; i < leavers.length; ++i) {
            if (_members[leavers[i]].liableUntil < until) _members[leavers[i]].liableUntil = until;
        }
    }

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

    function checkMatcher(uint16 version) external view {
        if (version < oldestMatcher || version > newestMatcher) {
            revert MatcherNotInUse(version, oldestMatcher, newestMatcher);
        }
    }

    function wasSlashed(uint64 seats, uint256 fromBlock, uint256 until) external view returns (bool) {
        for (uint256 i = _slashings.length; i != 0 && _slashings[i - 1].blockNumber >= fromBlock; --i) {
            if (_slashings[i - 1].time <= until && _slashings[i - 1].seats & seats != 0) return true;
        }
        return false;
    }

    function oracles() external view returns (Oracle[] memory seated) {
        seated = new Oracle[](_seats.length);
        for (uint256 seat = 0; seat < seated.length; ++seat) seated[seat] = oracleOf(_seats[seat]);
    }

    function oracleOf(address account) public view returns (Oracle memory) {
        Member storage member = _members[account];
        return Oracle(member.account, member.active, member.seat, member.liableUntil, member.bond);
    }

    function activeCount() public view returns (uint8) {
        return Seats.size(activeSeats);
    }

    function accountsOf(uint64 seats) public view returns (address[] memory accounts) {
        accounts = new address[](Seats.size(seats));
        uint256 found = 0;
        for (uint256 seat = 0; found < accounts.length; ++seat) {
            if ((seats >> seat) & 1 == 0) continue;
            accounts[found] = _seats[seat];
            ++found;
        }
    }

    function seatBitOf(address account) public view returns (uint64) {
        Member storage member = _members[account];
        return member.active ? uint64(1) << member.seat : 0;
    }

    function _leave(address account) private {
        Member storage member = _members[account];
        require(member.active, NotOracle(account));
        member.active = false;
        member.liableUntil = (block.timestamp + disputeWindow).toUint48();
        activeSeats &= ~(uint64(1) << member.seat);
        ++epoch;
        emit OracleLeft(account, member.liableUntil);
    }

    function _takeFreeSeat(address account) private returns (uint8 seat) {
        for (; seat < _seats.length; ++seat) {
            Member storage holder = _members[_seats[seat]];
            if (!holder.active && block.timestamp > holder.liableUntil) {
                _seats[seat] = account;
                return seat;
            }
        }
        require(seat < MAX_SEATS, CommitteeFull());
        _seats.push(account);
    }

    /// @dev The appeals contract may do whatever a refutation does.
    function _checkCaller(address onRefutation) private view {
        require(msg.sender == onRefutation || msg.sender == registry().appeals(), NotRegistry(msg.sender));
    }
}
