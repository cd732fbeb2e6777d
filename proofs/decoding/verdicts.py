"""What can be said of one frame."""

from __future__ import annotations

from enum import IntEnum

from proofs.evidence import Keyword


class Verdict(IntEnum):
    """Whether a decision is the only minimiser, one of several, none, or not known to be any of these.

    >>> from proofs import certify
    >>> Verdict(certify("mimo-1", [[1]], [0], [1], "bpsk").verdict[0]).name
    'TIE'
    """

    ML = 0
    TIE = 1
    NOT_ML = 2
    UNDECIDED = 3


VERDICT_NAMES = ("ml", "tie", "not-ml", "undecided")


class FrameReason(Keyword):
    """Why a frame is undecided, or has no known ML codeword. It equals its text.

    >>> FrameReason.NOT_FINITE
    'H or Y holds a NaN or an infinity'
    """

    NOT_FINITE = "H or Y holds a NaN or an infinity"
    SEARCH_TIME_LIMIT = "the search reached the time limit"
    EXACT_TIME_LIMIT = "the exact search reached the time limit"
    TOO_CLOSE = "a value is too near the edge of its tolerance to tell"
    NOT_UNIQUE = "R is not unique, since a column of T depends on those before it"
    RUN_INTERRUPTED = "the run was interrupted"
    RUN_TIME_LIMIT = "the run reached its time limit"
    RUN_FAILED = "the run was ended by a failure"


class SoftKind(Keyword):
    """How an LLR is defined: by the least metric for each value of the bit, or by sums over all codewords.

    >>> SoftKind.MAX_LOG
    'max-log'
    """

    MAX_LOG = "max-log"
    LOG_MAP = "log-map"
