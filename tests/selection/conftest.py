"""The shipped catalog, and a beginning of it that is small enough to check slowly."""

import pytest

from psrdash.datasets.catalog import load_catalog


@pytest.fixture(scope="session")
def catalog():
    return load_catalog()


@pytest.fixture(scope="session")
def small(catalog):
    return catalog.head(2**14)
