import numba
import pytest

from multiplexncp.kernels.compiler import kernel


@pytest.mark.parametrize(("suffix", "length"), [("nbi", 0), ("nbi", 40), ("nbc", 0)])
def test_a_damaged_cache_is_compiled_again(tmp_path, monkeypatch, suffix, length):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def fresh():
        def double(x):
            return 2 * x

        return kernel(double)

    assert fresh()(1) == 2
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:length])
    assert fresh()(2) == 4
    mended = fresh()
    assert mended(3) == 6 and mended.stats.cache_hits
