cimport cython

@cython.locals(
    at=Py_ssize_t, shared=Py_ssize_t, unshared=Py_ssize_t, size=Py_ssize_t, start=Py_ssize_t,
    middle=Py_ssize_t, key=bytes,
)
cdef list _parse_entries(bytes data, Py_ssize_t end, where, list entries)
