"""The processes that run PARI: one for each request under way, and a few that wait for the next."""

from __future__ import annotations

import atexit
import os
import subprocess
import sys
import threading

from algebra.child_processes import module_command, module_environment

_MOST_IDLE = 4
_CHUNK_BYTES = 1 << 16


class _Server:
    """One process. Its pipes have no buffers, whose locks could be held at the moment of a fork."""

    def __init__(self) -> None:
        # Nothing is written to the lifeline. It closes however we end, and the server ends with it.
        far_end, self._lifeline = os.pipe()
        inherited = [] if sys.platform == "win32" else [far_end]
        try:
            self._process = subprocess.Popen(
                module_command("algebra.rings.pari.server", *map(str, inherited)),
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=module_environment(),
                pass_fds=inherited,
                # The terminal's Ctrl-C is for us, and must not cut short the request of another thread.
                start_new_session=True,
            )
        except BaseException:
            os.close(self._lifeline)
            raise
        finally:
            os.close(far_end)
        assert self._process.stdin is not None and self._process.stdout is not None
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def is_running(self) -> bool:
        return self._process.poll() is None

    def exchange(self, request: bytes) -> bytes:
        """The line that answers this one, or nothing if the process ended first."""
        reply = bytearray()
        try:
            while request:
                request = request[self._requests.write(request) :]
            while not reply.endswith(b"\n"):
                chunk = self._replies.read(_CHUNK_BYTES)
                if not chunk:
                    return b""
                reply += chunk
        except (BrokenPipeError, ValueError):
            return b""
        return bytes(reply)

    def let_go(self) -> None:
        """Close our ends of the pipes."""
        self._requests.close()
        self._replies.close()
        os.close(self._lifeline)
        self._process.poll()

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self.let_go()


class _Pool:
    def __init__(self) -> None:
        self._idle: list[_Server] = []
        self._servers: set[_Server] = set()
        # It guards the two collections, and is never held while PARI works.
        self._lock = threading.RLock()
        atexit.register(self._stop_all)
        if sys.platform != "win32":
            os.register_at_fork(
                before=self._lock.acquire, after_in_parent=self._lock.release, after_in_child=self._start_anew
            )

    def exchange(self, request: bytes) -> bytes:
        server = self._take()
        reply = b""
        try:
            reply = server.exchange(request)
        finally:
            # After an interruption a reply may still come, and would be taken for that of the next request.
            with self._lock:
                if reply and len(self._idle) < _MOST_IDLE:
                    self._idle.append(server)
                else:
                    self._stop(server)
        return reply

    def _take(self) -> _Server:
        with self._lock:
            while self._idle:
                server = self._idle.pop()
                if server.is_running():
                    return server
                self._stop(server)
            server = _Server()
            self._servers.add(server)
            return server

    def _stop(self, server: _Server) -> None:
        if server in self._servers:
            self._servers.remove(server)
            server.stop()

    def _stop_all(self) -> None:
        with self._lock:
            self._idle.clear()
            for server in list(self._servers):
                self._stop(server)

    def _start_anew(self) -> None:
        """In a forked child. Our copies of their pipes would keep the parent's servers alive."""
        self._idle.clear()
        while self._servers:
            self._servers.pop().let_go()
        # The lock knows its owner by a thread's identity, which the forking thread keeps.
        self._lock.release()


_POOL = _Pool()


def exchange(request: str) -> str:
    """A server's reply to one line, or nothing if it ended."""
    return _POOL.exchange(f"{request}\n".encode()).decode()
