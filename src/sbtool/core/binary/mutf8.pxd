cpdef decode(bytes raw)

cpdef bytes encode(text)
