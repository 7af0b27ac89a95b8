cimport cython

from sbtool.games.starbound.formats.sbon cimport SbonReader

ctypedef unsigned long long u64

cdef size_t _MOST_MEMBERS, _FLOAT_SLOTS
cdef unsigned char _QUOTE, _COMMA, _COLON, _MINUS, _ZERO, _SPACE
cdef unsigned char _OPEN_LIST, _CLOSE_LIST, _OPEN_MAP, _CLOSE_MAP

@cython.final
cdef class SbonTranscoder:
    cdef readonly list outlines
    cdef bytearray _buffer
    cdef unsigned char[::1] _out
    cdef u64[::1] _keys, _float_bits
    cdef list _float_texts, _found
    cdef dict _wanted
    cdef Py_ssize_t _most_values
    cdef int _most_levels
    cdef bytes _data, _newline
    cdef size_t _offset, _end

    @cython.locals(key=bytes, outline=dict)
    cpdef read(self, SbonReader reader)

    @cython.locals(text=bytes)
    cdef bytes _text(self, SbonReader reader)

    @cython.locals(tag=int, flag=int)
    cdef int _value(self, int levels_left, size_t keys_open) except -1

    @cython.locals(count=u64, index=u64)
    cdef int _list(self, int levels_left, size_t keys_open) except -1

    @cython.locals(count=u64, index=size_t, earlier=size_t, start=size_t, key=u64)
    cdef int _map(self, int levels_left, size_t keys_open) except -1

    @cython.locals(start=size_t, end=size_t, place=size_t)
    cdef inline int _break_line(self, int levels_left) except -1

    cdef int _note_wanted(self, bytes key, size_t start) except -1

    @cython.locals(size=u64, data=bytes, start=size_t, first=size_t, hashed=u64)
    cdef u64 _string(self) except? 1

    @cython.locals(zigzag=u64, number=u64, rest=u64, digits=size_t, place=size_t)
    cdef int _integer(self) except -1

    @cython.locals(data=bytes, start=size_t, place=size_t, bits=u64, slot=size_t)
    cdef int _float(self) except -1

    @cython.locals(byte="unsigned int", number=u64)
    cdef inline u64 _vlq(self) except? 0xFFFF

    @cython.locals(byte="unsigned int")
    cdef inline unsigned int _byte(self) except 256

    cdef inline int _put(self, unsigned char character) except -1

    @cython.locals(end=size_t, character="unsigned char")
    cdef int _write(self, bytes text) except -1

@cython.locals(hashed=u64, is_odd=u64, byte=u64, place=size_t)
cdef u64 _copy_hashed(bytes data, size_t start, bytearray out, size_t first, size_t size) except? 1
