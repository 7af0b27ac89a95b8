cimport cython

from sbtool.games.starbound.formats.sbon cimport SbonReader

@cython.locals(start=Py_ssize_t)
cpdef read_bare_record(SbonReader reader, read_content=*)
