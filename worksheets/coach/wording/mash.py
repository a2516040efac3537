"""Tell keyboard mash from a word. With no dictionary at hand, only the keys count."""

import re
from functools import lru_cache
from itertools import pairwise

# Serbian letters, as the keys that type them. Those right of L count as L's neighbour.
_KEYS = str.maketrans("љњертзуиопасдфгхјклѕџцвбнмчћčć", "qwertyuiopasdfghjklzxcvbnm;;;;")
_ROWS = ("qwertyuiop", "qwertzuiop", "asdfghjkl;", "zxcvbnm", "yxcvbnm", "abcdefghijklmnop")
_RUNS = {
    keys[start : start + length]
    for row in _ROWS
    for keys in (row, row[::-1])
    for length in range(3, len(row) + 1)
    for start in range(len(row) - length + 1)
}
# Runs of keys that are words or syllables somewhere.
_RUNS -= {"wer", "wert", "ert", "erty", "ertz", "tre", "rew", "trew", "poi", "def", "fed", "nop"}
_RUNS -= {"pon", "hij", "ijk", "ghi", "klm", "mno", "rty", "rtz", "ytr", "iop", "uio", "oiu", "onm"}
_RUNS -= {"jih"}
_RARE = (
    "qw wq qe qd qs qf qj qk jq jf fj jg gj jh hj jd jx xj jw wj fg gf fd df fk kf fh hf hg kj jk "
    "kd dk kg gk hd dh hk sd sj js jl xc cx zx xz vb bv cv vx xv xd xf xs fq wf fw wg wd fv vf "
    "jb bj jn jj kh fs gd dg fn bf hb hs"
)
_RARE_PAIRS = frozenset(_RARE.split())
_HOME = frozenset("asdfghjkl;")
_REPEATS = re.compile(r"(.{1,4}?)\1+")
_CONSONANTS = re.compile("[sdfghjkl;]{4}")


@lru_cache(maxsize=30_000)
def is_mash(word: str) -> bool:
    keys = word.lower().translate(_KEYS)
    if len(keys) < 2 or not keys.isascii():
        return len(keys) > 2 and len(set(keys)) == 1
    if word.isupper() and len(keys) <= 5:  # an abbreviation, unless nothing else explains it
        return (len(keys) > 3 and keys in _RUNS) or (len(keys) > 2 and len(set(keys)) == 1)
    return _repeats(keys) or _follows_rows(keys) or _unspeakable(keys)


def _repeats(keys: str) -> bool:
    if re.search(r"(.)\1{4}", keys):
        return True
    match = _REPEATS.match(keys)
    if not match or not match[1].startswith(keys[match.end() :]):
        return False
    unit = match[1]
    # Twice is not enough for "mama" or "couscous".
    return len(unit) in (1, 3) or match.end() >= 3 * len(unit) or set(unit) <= _HOME


def _follows_rows(keys: str) -> bool:
    covered = start = 0
    while start < len(keys):
        lengths = range(min(10, len(keys) - start), 2, -1)
        length = next((one for one in lengths if keys[start : start + one] in _RUNS), 0)
        covered += length
        start += length or 1
    return covered >= 0.7 * len(keys)


def _unspeakable(keys: str) -> bool:
    # R is a vowel in Serbian (крт, смрт), and Y in Polish and Czech.
    if len(keys) >= 5 and not re.search("[aeiouyr]", keys):
        return True
    if len(keys) >= 6 and any(set(keys) <= set(near) for near in ("asd", "qwer")):
        return True
    spoken = re.sub("sch|ch|ck|sh|gh(?=t)|lj|ll|ss", "c", keys)
    at_home = sum(key in _HOME for key in spoken) / len(spoken)
    if at_home >= 0.85 and _CONSONANTS.search(spoken):
        return True
    rare = sum(first + second in _RARE_PAIRS for first, second in pairwise(keys))
    return len(keys) >= 4 and rare >= 2 + (at_home < 1) and rare >= 0.33 * (len(keys) - 1)
