cimport cython

from sbtool.core.values cimport PackedArray

cdef class Array(PackedArray):
    cdef readonly int tag
    cdef bytes _data
    cdef Py_ssize_t _start, _size
    cdef readonly bint little_endian

    cpdef bytes ordered(self, bint little_endian)

cpdef tag_of(value)

cpdef element_tag_of(items)

@cython.locals(count=Py_ssize_t, containers=list)
cpdef count_tags(value)
