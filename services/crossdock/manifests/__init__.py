"""Readers for the files that docks have, and writers for the ones that they want."""

from crossdock.manifests.files import read_boxes
from crossdock.manifests.load_sheet import write_load_sheet
from crossdock.manifests.reading import Options
from crossdock.manifests.vehicles import parse_vehicle

__all__ = ["Options", "parse_vehicle", "read_boxes", "write_load_sheet"]
