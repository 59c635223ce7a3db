// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {IDirectory, Role} from "./interfaces/IDirectory.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Bounds} from "./libraries/Bounds.sol";

/// @title Who is who: the administrator, the supply chain's actors, the enrolled scanners and the registry.
/// @notice `IDirectory` documents every call.
contract Directory is IDirectory, Ownable2Step {
    using SafeCast for uint256;

    uint256 private constant ALL_ROLES = (2 << uint8(type(Role).max)) - 1;

    address public registry;

    mapping(address account => Actor) private _actors;
    address[] private _accounts;
    mapping(address key => Scanner) private _scanners;
    address[] private _keys;

    /// @notice The administrator starts as a registrar.
    constructor(address administrator) Ownable(administrator) {
        _setActor(administrator, "Administrator", uint8(1) << uint8(Role.Registrar));
    }

    function setRegistry(address registry_) external onlyOwner {
        require(registry == address(0), RegistryAlreadySet(registry));
        require(IRegistry(registry_).directory() == address(this), ForeignPart(registry_));
        registry = registry_;
        emit RegistrySet(registry_);
    }

    function setActor(address account, string calldata name, uint8 roles) external onlyOwner {
        _setActor(account, name, roles);
    }

    function enrolScanner(address key, string calldata name) external onlyOwner {
        _checkEntry(key, name);
        require(_scanners[key].key == address(0), ScannerAlreadyKnown(key));
        _scanners[key] = Scanner({key: key, enrolledAt: block.timestamp.toUint48(), revokedAt: 0, name: name});
        _keys.push(key);
        emit ScannerEnrolled(key, name);
    }

    function revokeScanner(address key) external onlyOwner {
        checkScanner(key);
        _scanners[key].revokedAt = block.timestamp.toUint48();
        emit ScannerRevoked(key);
    }

    function actorOf(address account) external view returns (Actor memory) {
        return _actors[account];
    }

    function actors(uint256 offset, uint256 limit) external view returns (Actor[] memory page) {
        page = new Actor[](Bounds.pageLength(_accounts.length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _actors[_accounts[offset + i]];
    }

    function scannerOf(address key) external view returns (Scanner memory) {
        return _scanners[key];
    }

    function scanners(uint256 offset, uint256 limit) external view returns (Scanner[] memory page) {
        page = new Scanner[](Bounds.pageLength(_keys.length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _scanners[_keys[offset + i]];
    }

    function isAdministrator(address account) external view returns (bool) {
        return account == owner();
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

    function renounceOwnership() public pure override {
        revert AdministratorRequired();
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
