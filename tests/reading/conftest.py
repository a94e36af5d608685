import pytest

from rcwlib.reading import read_trace


@pytest.fixture
def read(tmp_path):
    """Save text or bytes, and read them as a trace."""

    def read(content, name="trace", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_trace(path, **options)

    return read


@pytest.fixture
def keys(read):
    """The same, giving each request's key."""

    def keys(content, name="trace", **options):
        trace = read(content, name, **options)
        return [trace.keys[i] for i in trace.ids]

    return keys
