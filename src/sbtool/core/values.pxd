cdef object _F32, _F64

cdef class PackedArray:
    pass
