"""StarMade's files: tags, the parts of a blueprint, templates, regions and archives.

docs/formats/starmade.md describes them. Only `blocks` and `census` import numpy.
"""
