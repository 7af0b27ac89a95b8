import io

import numpy as np
from PIL import Image

from sbtool.pictures.textures import average_colors


def grey_png(levels, **options):
    file = io.BytesIO()
    Image.fromarray(np.array([levels], np.uint16)).save(file, "PNG", **options)
    return file.getvalue()


def test_sixteen_bits_of_grey_are_scaled():
    assert average_colors(grey_png([0x4040, 0x4040])) == [(64, 64, 64)]


def test_the_transparent_level_does_not_count():
    assert average_colors(grey_png([0x4040, 0xFFFF], transparency=0xFFFF)) == [(64, 64, 64)]
