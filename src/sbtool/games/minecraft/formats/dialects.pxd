cpdef decode_text(bytes raw, bint bedrock)

cpdef bytes encode_text(text, bint bedrock)
