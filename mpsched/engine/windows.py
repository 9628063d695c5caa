"""The two calls to Windows that the standard library does not offer."""

from __future__ import annotations

import ctypes
import sys

assert sys.platform == "win32"

import msvcrt  # noqa: E402
from ctypes.wintypes import DWORD, HANDLE  # noqa: E402

ERROR_LOCK_VIOLATION = 33
ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING = 1, 4
# Nobody else can read a locked byte, so it lies far past the end of any file.
LOCKED_BYTE = 2**62

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)


def lock(descriptor: int) -> bool:
    """Lock the file until it is closed. False only if somebody else holds the lock."""
    high, low = divmod(LOCKED_BYTE, 2**32)
    locked = _kernel.LockFile(_handle(descriptor), DWORD(low), DWORD(high), DWORD(1), DWORD(0))
    return bool(locked) or ctypes.get_last_error() != ERROR_LOCK_VIOLATION


def enable_escape_codes(descriptor: int) -> bool:
    """Switch a console to VT mode. False for an old console, which would print the codes."""
    handle, mode = _handle(descriptor), DWORD()
    if not _kernel.GetConsoleMode(handle, ctypes.byref(mode)):
        return False
    wanted = mode.value | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING
    return bool(_kernel.SetConsoleMode(handle, DWORD(wanted)))


def _handle(descriptor: int) -> HANDLE:
    return HANDLE(msvcrt.get_osfhandle(descriptor))
