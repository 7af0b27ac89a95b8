cimport cython

# Sizes and counts that come from a file stay Python integers until they have been checked.
cdef class Cursor:
    cdef readonly bytes data
    cdef readonly Py_ssize_t size
    cdef public Py_ssize_t offset
    cdef readonly object name, base
    cdef Py_ssize_t values_left

    cpdef Py_ssize_t remaining(self) except? -1

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t)
    cpdef bytes take(self, size, what=*)

    cpdef bytes rest(self)

    cpdef Py_ssize_t check_count(self, count, Py_ssize_t item_size, what, Py_ssize_t offset) except -1

    cpdef Py_ssize_t add_values(self, long long count) except -1

    @cython.locals(start=Py_ssize_t)
    cpdef int u8(self) except -1
