cimport cython

cdef size_t _TILES
cdef int _FLOAT_SIZE, _END, _COMMA, _COLON, _OPEN, _CLOSE, _BRACE
cdef unsigned long long _ALL_BITS
cdef bint _IS_LITTLE_ENDIAN

@cython.final
cdef class TileWriter:
    cdef bytearray _buffer
    cdef unsigned long long[::1] _out, _spellings

    @cython.locals(
        places=dict, pieces=list, stride=size_t, start=size_t, size=int, length=Py_ssize_t, is_list=bint,
        varies="unsigned long long", count=size_t, view="const unsigned char[::1]",
    )
    cpdef text(self, bytes tiles, layout)

@cython.locals(
    varies="unsigned long long", first="unsigned long long", differences="unsigned long long",
    bit="unsigned long long", place=size_t, later=size_t, _=size_t, byte=size_t, column=size_t,
)
cdef unsigned long long _varying_bytes(
    const unsigned char[::1] tiles, const unsigned long long[::1] words, size_t stride
) except? 0

@cython.locals(
    word="unsigned long long", spelling="unsigned long long", characters="unsigned long long", bits=size_t,
    filled=size_t, full_words=size_t, number=size_t, _=size_t,
)
cdef Py_ssize_t _write_numbers(
    unsigned long long[::1] out, unsigned long long[::1] spellings, const unsigned char[::1] tiles,
    size_t offset, size_t stride, int size, size_t count
) except -1

cdef unsigned long long _spelling(number) except 0

@cython.locals(
    unseen=dict, first=bytearray, tiles=bytearray, lists=list, position=Py_ssize_t, start=Py_ssize_t, mark=int
)
cpdef read_tiles(bytes text, layout)

@cython.locals(most="unsigned int", number="unsigned int", character="unsigned int", index=size_t)
cdef bint _read_numbers(
    const unsigned char[::1] text, size_t position, unsigned char[::1] tiles, size_t offset, size_t stride,
    size_t size
) except -1

cdef int _at(bytes text, Py_ssize_t position) except -1

cdef Py_ssize_t _after_blanks(bytes text, Py_ssize_t position) except -1
