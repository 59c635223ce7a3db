// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {Bounds} from "./libraries/Bounds.sol";

/// @notice An actor may have several. Role `r` is bit `1 << r` of its `roles`.
enum Role {
    Miner,
    Cutter,
    Laboratory,
    Dealer,
    Retailer,
    Registrar
}

/// @title Who is who: the administrator, the supply chain's actors and the enrolled scanners.
/// @notice The owner is the administrator of the whole deployment, the committee included.
/// @dev No entry is ever removed, so that old history keeps its names.
contract Directory is Ownable2Step {
    struct Actor {
        address account;
        uint8 roles;
        string name;
    }

    struct Scanner {
        address key;
        uint48 enrolledAt;
        /// Zero while enrolled.
        uint48 revokedAt;
        string name;
    }

    uint8 private constant ALL_ROLES = uint8((2 << uint8(type(Role).max)) - 1);

    mapping(address account => Actor) private _actors;
    address[] private _accounts;
    mapping(address key => Scanner) private _scanners;
    address[] private _keys;

    event ActorSet(address indexed account, string name, uint8 roles);
    event ScannerEnrolled(address indexed key, string name);
    event ScannerRevoked(address indexed key);

    error InvalidEntry(address account, string name);
    error UnknownRoles(uint8 roles);
    error MissingRole(address account, Role role);
    error ScannerAlreadyKnown(address key);
    error ScannerNotEnrolled(address key);

    /// @notice The administrator starts as a registrar.
    constructor(address administrator) Ownable(administrator) {
        _setActor(administrator, "Administrator", uint8(1 << uint8(Role.Registrar)));
    }

    /// @notice Names an actor and replaces its roles. With no roles it keeps only its name.
    function setActor(address account, string calldata name, uint8 roles) external onlyOwner {
        _setActor(account, name, roles);
    }

    /// @notice A key is enrolled once: a revoked key may be known to others, so it never comes back.
    function enrolScanner(address key, string calldata name) external onlyOwner {
        _checkEntry(key, name);
        require(_scanners[key].key == address(0), ScannerAlreadyKnown(key));
        _scanners[key] = Scanner({key: key, enrolledAt: uint48(block.timestamp), revokedAt: 0, name: name});
        _keys.push(key);
        emit ScannerEnrolled(key, name);
    }

    function revokeScanner(address key) external onlyOwner {
        checkScanner(key);
        _scanners[key].revokedAt = uint48(block.timestamp);
        emit ScannerRevoked(key);
    }

    /// @notice All zero for an account that was never named.
    function actorOf(address account) external view returns (Actor memory) {
        return _actors[account];
    }

    function actors(uint256 offset, uint256 limit) external view returns (Actor[] memory page) {
        page = new Actor[](Bounds.pageLength(_accounts.length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _actors[_accounts[offset + i]];
    }

    /// @notice All zero for a key that was never enrolled.
    function scannerOf(address key) external view returns (Scanner memory) {
        return _scanners[key];
    }

    function scanners(uint256 offset, uint256 limit) external view returns (Scanner[] memory page) {
        page = new Scanner[](Bounds.pageLength(_keys.length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _scanners[_keys[offset + i]];
    }

    function hasAnyRole(address account) external view returns (bool) {
        return _actors[account].roles != 0;
    }

    function checkRole(address account, Role role) external view {
        require(hasRole(account, role), MissingRole(account, role));
    }

    function checkAdministrator(address account) external view {
        require(account == owner(), OwnableUnauthorizedAccount(account));
    }

    function hasRole(address account, Role role) public view returns (bool) {
        return _actors[account].roles & (1 << uint8(role)) != 0;
    }

    function checkScanner(address key) public view {
        require(_scanners[key].key != address(0) && _scanners[key].revokedAt == 0, ScannerNotEnrolled(key));
    }

    function _setActor(address account, string memory name, uint8 roles) private {
        _checkEntry(account, name);
        require(roles <= ALL_ROLES, UnknownRoles(roles));
        if (_actors[account].account == address(0)) _accounts.push(account);
        _actors[account] = Actor({account: account, roles: roles, name: name});
        emit ActorSet(account, name, roles);
    }

    function _checkEntry(address account, string memory name) private pure {
        Bounds.checkText(name);
        require(account != address(0) && bytes(name).length != 0, InvalidEntry(account, name));
    }
}
