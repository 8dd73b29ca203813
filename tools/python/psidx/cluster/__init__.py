"""Builds and queries a folder of shards on a Dask cluster. It needs `pip install 'psidx[cluster]'`.

Every task can be run again with the same result, so Dask's own rescheduling is all that a lost worker needs.
"""
