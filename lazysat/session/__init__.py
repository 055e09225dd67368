"""One formula on one engine: its inputs, their loading, the search in slices, and the answer."""
