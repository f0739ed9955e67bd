"""Reading and writing problem files."""

from surfacelp.formats.mps import read

__all__ = ["read"]
