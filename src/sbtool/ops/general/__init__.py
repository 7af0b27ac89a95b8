"""Operations on files of any format."""
