"""read_assets.py FOLDER JOBS: read every file, and parse those without comments with orjson."""

import os
import sys

import orjson


def parse(paths):
    for path in paths:
        with open(path, "rb") as file:
            data = file.read()
        if b"//" not in data:
            orjson.loads(data)
    return len(paths)


if __name__ == "__main__":
    paths = [os.path.join(folder, name) for folder, _, names in os.walk(sys.argv[1]) for name in names]
    if (jobs := int(sys.argv[2])) == 1:
        print(parse(paths))
    else:
        from multiprocessing import Pool

        with Pool(jobs) as pool:
            print(sum(pool.map(parse, [paths[start::jobs] for start in range(jobs)])))
