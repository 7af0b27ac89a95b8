cimport cython

from sbtool.core.values cimport PackedArray

cdef class Array(PackedArray):
    cdef readonly int tag
    cdef readonly bytes stored
    cdef readonly bint little_endian

    cpdef bytes ordered(self, bint little_endian)
