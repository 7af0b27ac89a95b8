cimport cython

from sbtool.core.tagged.tags cimport Array

cdef int END, BYTE, SHORT, INT, LONG, FLOAT, DOUBLE, BYTE_ARRAY, STRING, LIST, COMPOUND
cdef dict TAGS_BY_TYPE
cdef tuple _FLOORS, _CEILINGS, _USUAL_TYPES
cdef object pack_f32, pack_f64, tag_of, element_tag_of

@cython.final
cdef class Writer:
    cdef public bytearray out
    cdef object dialect
    cdef bint bedrock, varint, varint_arrays
    cdef tuple packers
    cdef bytes empty_list
    cdef int max_depth
    cdef dict strings

    cdef write_value(self, int tag, value, int depth)

    @cython.locals(tag=int)
    cdef write_compound(self, compound, int depth)

    @cython.locals(tag=int, index=Py_ssize_t)
    cdef write_list(self, items, int depth)

    cdef write_array(self, Array numbers)

    @cython.locals(small=int)
    cdef write_integer(self, int tag, number)

    cdef write_string(self, text)

    @cython.locals(raw=bytes)
    cdef bytes stored_string(self, text)
